-- Courses build on one another, and students take them in a sound order.

enum Level { Intro, Advanced }

sig Course {
  level: Level,
  needs: set Course
}

sig Student {
  passed: set Course,
  takes: some Course
}

sig Tutor in Student {}

fact prerequisites {
  no c: Course | c in c.^needs
  all c: Course | c.level = Intro iff no c.needs
}

fact progress {
  all s: Student {
    no s.takes & s.passed
    (s.takes + s.passed).needs in s.passed
  }
}

fact tutorsHavePassedSomething {
  all t: Tutor | some t.passed
}

pred canHelp[helper: Tutor] {
  some helper.passed & Student.takes
}

run canHelp for 3

-- This does not hold: a tutor may have passed only courses that nobody else takes.
check tutorsAreNeeded { all t: Tutor | canHelp[t] } for 3 expect 1
