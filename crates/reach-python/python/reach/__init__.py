"""An Alloy model's scenarios, smallest first and each exactly once, and its verdicts.

>>> import reach
>>> spec = reach.Spec.from_text("sig V { e: set V } run { e = ~e and no e & iden } for 4")
>>> spec.count()
19
"""

from ._errors import DataError, Error, LimitError, ModelError, ModelWarning, OptionError, TimeLimitError
from ._reach import Scenario, Scenarios, Spec, State, __version__
from ._values import Change, Command, Count, Event, Message, Place, Reason, Verification, Violation
from ._verdicts import Verdict, Verdicts

__all__ = [
    "Change",
    "Command",
    "Count",
    "DataError",
    "Error",
    "Event",
    "LimitError",
    "Message",
    "ModelError",
    "ModelWarning",
    "OptionError",
    "Place",
    "Reason",
    "Scenario",
    "Scenarios",
    "Spec",
    "State",
    "TimeLimitError",
    "Verdict",
    "Verdicts",
    "Verification",
    "Violation",
    "__version__",
]

# Tracebacks and pickles name a class as its user does, and not by the file that it is in.
for _name in __all__:
    if getattr(globals()[_name], "__module__", "").startswith("reach._"):
        globals()[_name].__module__ = __name__
del _name
