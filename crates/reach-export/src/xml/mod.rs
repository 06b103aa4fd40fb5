//! Alloy's instance XML.
//!
//! Alloy matches a signature of the file with one of the model by its label and its parents, and takes any
//! that it cannot match to be empty. So labels and parents are written exactly as Alloy has them.

mod types;

use std::fmt;

use reach_ast::{Command, CommandKind, Field, Model, Multiplicity, Sig, SigKind, Steps};
use reach_eval::{Atom, Binding, Instance, Relation};

use crate::Story;
use crate::columns::{self, Columns, Type};
use crate::escape::Markup;
use crate::story::Function;

/// An instance or a trace in the XML format that Alloy's visualizer and API read. [`Display`](fmt::Display)
/// writes it.
#[derive(Clone, Debug)]
pub struct Xml<'a> {
    story: Story,
    command: &'a Command,
    file: &'a str,
    sources: Vec<(&'a str, &'a str)>,
}

impl<'a> Xml<'a> {
    /// The instance as an answer to a command of its model.
    pub fn new(instance: &Instance, command: &'a Command) -> Self {
        Self::of_story(instance.into(), command)
    }

    /// The states and the functions of a story. Its projection plays no part.
    pub fn of_story(story: Story, command: &'a Command) -> Self {
        Self { story, command, file: "", sources: Vec::new() }
    }

    /// Names the model's file, which the evaluator in Alloy's visualizer loads.
    #[must_use]
    pub fn with_file(mut self, path: &'a str) -> Self {
        // Alloy cuts four characters off the file's name, and fails if there are fewer.
        let name = path.rsplit('/').next().unwrap_or(path);
        self.file = if name.chars().count() < 4 { "" } else { path };
        self
    }

    /// Embeds the text of one of the model's files, so that Alloy does not need to find it on disk.
    #[must_use]
    pub fn with_source(mut self, path: &'a str, text: &'a str) -> Self {
        self.sources.push((path, text));
        self
    }

    fn instance(&self) -> &Instance {
        self.story.naming().instance()
    }

    fn write_builtins(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [univ, int, index, string] = [Type::Univ, Type::Int, Type::SeqIndex, Type::String].map(types::id);
        writeln!(f, r#"<sig label="univ" ID="{univ}" builtin="yes"/>"#)?;
        writeln!(f, r#"<sig label="Int" ID="{int}" parentID="{univ}" builtin="yes"/>"#)?;
        writeln!(f, r#"<sig label="seq/Int" ID="{index}" parentID="{int}" builtin="yes"/>"#)?;
        writeln!(f, r#"<sig label="String" ID="{string}" parentID="{univ}" builtin="yes">"#)?;
        for text in &self.instance().strings {
            writeln!(f, "  {}", atom_tag(&Atom::String(text.clone())))?;
        }
        writeln!(f, "</sig>")
    }

    fn write_sig(&self, f: &mut fmt::Formatter<'_>, state: &Instance, sig: Sig) -> fmt::Result {
        let decl = &state.model()[sig];
        write!(f, r#"<sig label="{}" ID="{}""#, Markup(&qualified(&decl.name)), types::id(Type::Sig(sig)))?;
        if decl.superset().is_none() {
            write!(f, r#" parentID="{}""#, types::id(decl.parent().map_or(Type::Univ, Type::Sig)))?;
        }
        let flags = [
            ("abstract", decl.is_abstract),
            ("one", decl.multiplicity == Multiplicity::One),
            ("lone", decl.multiplicity == Multiplicity::Lone),
            ("some", decl.multiplicity == Multiplicity::Some),
            ("private", decl.is_private),
            ("meta", decl.is_meta),
            ("exact", matches!(decl.kind, SigKind::Equals(_))),
            ("enum", decl.is_enum),
            ("var", decl.is_variable),
        ];
        end_tag(f, &flags)?;
        for atom in state.sig(sig).atoms() {
            if decl.superset().is_some() || self.story.naming().sig_of(atom) == Some(sig) {
                writeln!(f, "  {}", atom_tag(atom))?;
            }
        }
        for parent in decl.superset().map(types::parents).unwrap_or_default() {
            writeln!(f, r#"  <type ID="{}"/>"#, types::id(parent))?;
        }
        writeln!(f, "</sig>")
    }

    fn write_state(&self, f: &mut fmt::Formatter<'_>, index: usize) -> fmt::Result {
        let (naming, model) = (self.story.naming(), self.instance().model());
        let (state, length) = (naming.trace().state(index), naming.trace().states().len());
        let (least, most) =
            model.max_steps(self.command).map_or((-1, -1), |most| (1, i64::from(most).max(length as i64)));
        write!(f, r#"<instance bitwidth="{}" maxseq="{}" "#, state.bit_width, state.sequence_length)?;
        write!(f, r#"mintrace="{least}" maxtrace="{most}" "#)?;
        let command = describe(model, self.command);
        write!(f, r#"command="{}" filename="{}" "#, Markup(&command), Markup(self.file))?;
        let period = length - naming.trace().loop_start();
        writeln!(f, r#"tracelength="{length}" looplength="{period}">"#)?;
        self.write_builtins(f)?;
        model.sigs().try_for_each(|sig| self.write_sig(f, state, sig))?;
        let mut ids = types::BUILTINS + model.sigs().len()..;
        for (field, id) in model.fields().zip(&mut ids) {
            write_field(f, state, field, id)?;
        }
        let mut write_skolem = |label: &str, arity, values: &[Relation], now: &Relation, id| {
            writeln!(f, r#"<skolem label="{}" ID="{id}">"#, Markup(label))?;
            write_relation(f, now, &types::of_values(naming, arity, values))?;
            writeln!(f, "</skolem>")
        };
        for (Binding { name, var, value, .. }, id) in self.instance().bindings.iter().zip(&mut ids) {
            write_skolem(name, var.arity(), std::slice::from_ref(value), value, id)?;
        }
        for (Function { name, arity, values, .. }, id) in self.story.functions.iter().zip(ids) {
            // A function repeats its own last lap.
            let start = values.len() - period;
            let now = &values[index.checked_sub(start).map_or(index, |beyond| start + beyond % period)];
            write_skolem(&format!("${}", qualified(name)), *arity, values, now, id)?;
        }
        writeln!(f, "</instance>")
    }
}

impl fmt::Display for Xml<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "<alloy>")?;
        // As Alloy does, this goes round the loop until every function has settled, and keeps `tracelength`.
        let times = self.story.functions.iter().map(|function| function.values.len());
        let times = times.fold(self.story.naming().trace().states().len(), usize::max);
        (0..times).try_for_each(|index| self.write_state(f, index))?;
        for (path, text) in &self.sources {
            writeln!(f, r#"<source filename="{}" content="{}"/>"#, Markup(path), Markup(text))?;
        }
        writeln!(f, "</alloy>")
    }
}

/// A name with its module, which for the root is `this`.
fn qualified(name: &str) -> String {
    if name.contains('/') { name.to_owned() } else { format!("this/{name}") }
}

/// The command as Alloy's visualizer shows it: `Run step for 3 but exactly 2 Node`.
fn describe(model: &Model, command: &Command) -> String {
    let scope = &command.scope;
    let sigs = scope.sigs.iter().filter_map(|part| {
        let exactly = if part.is_exact { "exactly " } else { "" };
        Some(format!("{exactly}{} {}", part.atoms, model.get_sig(part.sig)?.name))
    });
    let parts: Vec<String> = (scope.bit_width.map(|bits| format!("{bits} int")).into_iter())
        .chain(scope.sequence_length.map(|length| format!("{length} seq")))
        .chain(scope.strings.map(|strings| format!("exactly {strings} String")))
        .chain(scope.steps.as_ref().map(Steps::to_string))
        .chain(sigs)
        .collect();
    let scope = match (scope.overall, parts.join(", ")) {
        (None, parts) if parts.is_empty() => parts,
        (None, parts) => format!(" for {parts}"),
        (Some(overall), parts) if parts.is_empty() => format!(" for {overall}"),
        (Some(overall), parts) => format!(" for {overall} but {parts}"),
    };
    format!("{} {}{scope}", if command.kind == CommandKind::Run { "Run" } else { "Check" }, command.name)
}

fn end_tag(f: &mut fmt::Formatter<'_>, flags: &[(&str, bool)]) -> fmt::Result {
    for (name, _) in flags.iter().filter(|(_, is_set)| *is_set) {
        write!(f, r#" {name}="yes""#)?;
    }
    writeln!(f, ">")
}

fn write_field(f: &mut fmt::Formatter<'_>, state: &Instance, field: Field, id: usize) -> fmt::Result {
    let decl = &state.model()[field];
    write!(
        f,
        r#"<field label="{}" ID="{id}" parentID="{}""#,
        Markup(&decl.name),
        types::id(Type::Sig(decl.owner))
    )?;
    end_tag(f, &[("private", decl.is_private), ("meta", decl.is_meta), ("var", decl.is_variable)])?;
    write_relation(f, state.field(field), &columns::of_field(state.model(), field))?;
    writeln!(f, "</field>")
}

fn write_relation(f: &mut fmt::Formatter<'_>, relation: &Relation, columns: &Columns) -> fmt::Result {
    for tuple in relation.tuples() {
        f.write_str("  <tuple>")?;
        tuple.iter().try_for_each(|atom| write!(f, " {}", atom_tag(atom)))?;
        f.write_str(" </tuple>\n")?;
    }
    for row in types::rows(columns) {
        f.write_str("  <types>")?;
        row.iter().try_for_each(|column| write!(f, r#" <type ID="{}"/>"#, types::id(*column)))?;
        f.write_str(" </types>\n")?;
    }
    Ok(())
}

fn atom_tag(atom: &Atom) -> String {
    // Alloy keeps a string's quotes, but not its escapes.
    let label = atom.as_str().map_or_else(|| atom.to_string(), |text| format!("\"{text}\""));
    format!(r#"<atom label="{}"/>"#, Markup(&label))
}
