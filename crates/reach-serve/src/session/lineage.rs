//! Which command of an edited model is which of the one before, so that settings stay with their command.

use std::collections::BTreeMap;

use reach::Spec;

/// What a command is known by.
#[derive(Clone, Debug)]
pub(super) struct Likeness {
    /// On one line.
    text: String,
    /// What it runs or checks.
    body: String,
    /// Its keyword, and its name unless that is only its number.
    title: String,
}

impl Likeness {
    pub(super) fn of(spec: &Spec, index: usize) -> Self {
        let (info, root) = (&spec.document().commands()[index], spec.document().sources()[0].text());
        let text = info.span.and_then(|span| root.get(span.start as usize..span.end as usize));
        let text = Vec::from_iter(text.unwrap_or_default().split_whitespace()).join(" ");
        let block = text.find('{').zip(text.rfind('}')).and_then(|(start, end)| text.get(start..end));
        let body = format!("{:?} {}", info.kind, block.unwrap_or(&info.name));
        let name = if info.name.contains('$') { "" } else { &info.name };
        Self { title: format!("{:?} {name}", info.kind), text, body }
    }
}

/// For each new command, the old one that it is. Where that is in doubt it is none, since the wrong settings would
/// answer another question.
pub(super) fn trace(old: &[Likeness], new: &[Likeness]) -> Vec<Option<usize>> {
    let mut origins = vec![None; new.len()];
    let is_named = |it: &Likeness| !it.title.ends_with(' ');
    pair(old, new, &mut origins, |it, _| Some(it.text.clone()), true);
    pair(old, new, &mut origins, |it, _| is_named(it).then(|| it.title.clone()), false);
    pair(old, new, &mut origins, |it, _| Some(it.body.clone()), false);
    pair(old, new, &mut origins, |it, after| Some(format!("{} {after:?}", it.title)), false);
    origins
}

/// Pairs in order those that are left and have the same key, if they are as many on each side or else `are_equal`. A key may
/// use the nearest old command before it that is paired.
fn pair(
    old: &[Likeness],
    new: &[Likeness],
    origins: &mut [Option<usize>],
    key: impl Fn(&Likeness, Option<usize>) -> Option<String>,
    are_equal: bool,
) {
    let mut groups: BTreeMap<String, [Vec<usize>; 2]> = BTreeMap::new();
    let paired = Vec::from_iter((0..old.len()).map(|index| origins.contains(&Some(index)).then_some(index)));
    for (side, (commands, paired)) in [(old, &paired[..]), (new, &*origins)].into_iter().enumerate() {
        let mut after = None;
        for (index, (command, paired)) in commands.iter().zip(paired).enumerate() {
            if paired.is_some() {
                after = *paired;
            } else if let Some(key) = key(command, after) {
                groups.entry(key).or_default()[side].push(index);
            }
        }
    }
    for [old, new] in groups.into_values().filter(|[old, new]| are_equal || old.len() == new.len()) {
        old.into_iter().zip(new).for_each(|(old, new)| origins[new] = Some(old));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_is_known_by_its_text_its_name_its_body_or_its_place() {
        let likenesses = |commands: &str| {
            let spec = Spec::from_text(&format!("sig A {{}} pred p {{}} {commands}")).unwrap();
            Vec::from_iter((0..spec.document().commands().len()).map(|index| Likeness::of(&spec, index)))
        };
        let two = "check { no A } check { one A }";
        for (old, new, origins) in [
            (two, "check { lone A } check { no A } check { one A }", "-01"),
            (two, "check { one A } check {  no A }", "10"),
            (two, "check { one A }", "1"),
            (two, "check { some A } check { one A }", "01"),
            (two, "check { one A } check { some A }", "1-"),
            (two, "check { lone A } check { some A } check { one A }", "--1"),
            (two, "check { lone A } check none_ { no A } for 5 check { one A }", "-01"),
            ("run p for 2 run p for 3", "run p for 1 run p for 2 run p for 3", "-01"),
            ("run a { no A } run b { one A }", "run b { no A } run a { lone A }", "10"),
        ] {
            let traced = trace(&likenesses(old), &likenesses(new));
            assert_eq!(
                String::from_iter(traced.iter().map(|it| it.map_or("-".into(), |it| it.to_string()))),
                origins,
                "{new}"
            );
        }
    }
}
