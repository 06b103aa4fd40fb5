//! A partial instance, from JSON.

use serde_json::Value;

use crate::bounds::BoundsErrorKind;
use crate::{Atom, Part, Partial, Result, Spec};

/// The keys of a listing's line that fix nothing.
const IGNORED: [&str; 3] = ["size", "parameters", "witnesses"];

fn refuse<T>(message: String) -> Result<T> {
    Err(BoundsErrorKind::BadPartial(message).at(None).into())
}

fn entries<'a>(value: &'a Value, what: &str) -> Result<impl Iterator<Item = (&'a str, &'a Value)> + use<'a>> {
    let Some(object) = value.as_object() else { return refuse(format!("{what} must be an object")) };
    Ok(object.iter().map(|(key, value)| (key.as_str(), value)))
}

fn items<'a>(value: &'a Value, what: &str) -> Result<&'a Vec<Value>> {
    value.as_array().map_or_else(|| refuse(format!("`{what}` must be a list")), Ok)
}

impl Spec {
    /// Reads a partial instance from JSON in the shape of a listing's line, from which anything may be left out.
    ///
    /// A relation has a list of just its tuples, or an object with lists under any of `must`, `may`, `never` and
    /// `differs`.
    ///
    /// ```
    /// let spec = reach::Spec::from_text("sig Node { link: lone Node } run {} for 2")?;
    /// let partial = spec.partial(r#"{"fields": {"link": {"must": [["Node$0", "Node$1"]]}}}"#)?;
    /// assert_eq!(spec.enumerator(0)?.with_partial(&partial)?.count()?.total(), 3);
    /// # Ok::<(), reach::Error>(())
    /// ```
    pub fn partial(&self, json: &str) -> Result<Partial> {
        let whole: Value =
            serde_json::from_str(json).or_else(|error| refuse(format!("it is no JSON: {error}")))?;
        let states = whole.get("states").map(|states| items(states, "states")).transpose()?;
        let length = states.map_or(0, Vec::len) as u32;
        let loop_start = match whole.get("loop").map(Value::as_u64) {
            None => length,
            Some(Some(start)) if start < length.into() => start as u32,
            Some(_) => return refuse("`loop` must be the index of one of the `states`".into()),
        };
        let at_top = |part: Part| if states.is_some() { part.at(0) } else { part };
        let mut partial = self.read_state(Partial::new(), &whole, &["states", "loop"], at_top)?;
        for (index, state) in (0..).zip(states.into_iter().flatten()) {
            partial =
                self.read_state(partial, state, &[], |part| part.on_lasso(index, length, loop_start))?;
        }
        Ok(partial)
    }

    fn read_state(
        &self,
        mut partial: Partial,
        state: &Value,
        others: &[&str],
        when: impl Fn(Part) -> Part,
    ) -> Result<Partial> {
        for (key, relations) in entries(state, "it and each of its states")? {
            if IGNORED.contains(&key) || others.contains(&key) {
                continue;
            } else if key != "sigs" && key != "fields" {
                return refuse(format!("it has the key `{key}`, where `sigs` or `fields` belongs"));
            }
            for (name, value) in entries(relations, &format!("`{key}`"))? {
                let part = if key == "sigs" { self.sig(name)?.into() } else { self.field(name)?.into() };
                partial = self.read_rules(partial, when(part), name, value)?;
            }
        }
        Ok(partial)
    }

    fn read_rules(&self, mut partial: Partial, part: Part, name: &str, rules: &Value) -> Result<Partial> {
        if rules.is_array() {
            return Ok(partial.exactly(part, self.read_tuples(rules, name)?));
        }
        for (rule, tuples) in entries(rules, &format!("`{name}`, if it is no list,"))? {
            let tuples = self.read_tuples(tuples, rule)?;
            partial = match rule {
                "must" => partial.must(part, tuples),
                "never" => partial.never(part, tuples),
                "differs" => partial.differs(part, tuples),
                "may" => {
                    let needed = rules.get("must").map(|must| self.read_tuples(must, "must")).transpose()?;
                    partial.within(part, needed.into_iter().flatten().chain(tuples))
                }
                _ => {
                    return refuse(format!(
                        "`{name}` has `{rule}`, where `must`, `may`, `never` or `differs` belongs"
                    ));
                }
            };
        }
        Ok(partial)
    }

    fn read_tuples(&self, tuples: &Value, what: &str) -> Result<Vec<Vec<Atom>>> {
        let tuple = |tuple: &Value| {
            let atoms = tuple.as_array().map_or(std::slice::from_ref(tuple), Vec::as_slice);
            atoms.iter().map(|atom| self.read_atom(atom)).collect()
        };
        items(tuples, what)?.iter().map(tuple).collect()
    }

    fn read_atom(&self, atom: &Value) -> Result<Atom> {
        if let Some(value) = atom.as_i64().and_then(|value| value.try_into().ok()) {
            return Ok(Atom::Int(value));
        }
        let Some(text) = atom.as_str() else { return refuse(format!("`{atom}` is no atom")) };
        if let Some(string) = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            return Ok(Atom::String(string.into()));
        }
        let numbered = text.rsplit_once('$').and_then(|(name, number)| Some((name, number.parse().ok()?)));
        let (name, number) = numbered.unwrap_or((text, 0));
        Ok(Atom::object(self.model()[self.sig(name)?].name.as_str(), number))
    }
}
