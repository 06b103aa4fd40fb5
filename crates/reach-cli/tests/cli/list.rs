//! `list`, in every format.

use serde_json::Value;

use crate::{Project, QUEUES, sorted};

#[test]
fn text_and_jsonl() {
    let project = Project::new(
        r#"sig Item { cost: Int, tag: String }
           pred cheap[i: Item] { i.cost = -1 and i.tag = "a \"b\"" }
           run cheap for 1"#,
    );
    insta::assert_snapshot!(project.transcript(&["list model.als", "list model.als --format jsonl"]));
}

#[test]
fn the_listing_is_in_order_and_as_long_as_the_count() {
    let project = Project::new(QUEUES);
    for (options, first) in [("", "Queue"), ("--order Job", "Job")] {
        let listing = project.out(&format!("list model.als --format jsonl {options}"));
        let lines = listing.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        let rank = |line: Value| {
            (line["size"].as_u64(), line["size"] != line["sigs"][first].as_array().unwrap().len())
        };
        assert!(lines.map(rank).is_sorted());
        assert_eq!(project.count("")["total"], listing.lines().count());
    }
}

#[test]
fn threads_change_nothing_and_shards_add_up() {
    let project = Project::new(QUEUES);
    let list = |options: &str| project.out(&format!("list model.als --format jsonl --scope 4 {options}"));
    let whole = list("--jobs 1");
    assert_eq!(list("--jobs 4"), whole);
    assert_eq!(list("--limit 100").lines().collect::<Vec<_>>(), whole.lines().take(100).collect::<Vec<_>>());
    let parts: String = (0..3).map(|index| list(&format!("--shard {index}/3"))).collect();
    assert_eq!(sorted(&parts), sorted(&whole));
}

#[test]
fn documents_go_to_a_folder_or_to_standard_output() {
    let project = Project::new("sig A { f: lone A } run {} for 1");
    for (format, start) in [("xml", "<alloy"), ("dot", "digraph")] {
        assert_eq!(project.out(&format!("list model.als --format {format} --out {format}")), "");
        let files = project.files(format);
        assert_eq!(files, ["00-000001", "01-000001", "01-000002"].map(|it| format!("size{it}.{format}")));
        let texts: Vec<String> = files.iter().map(|name| project.read(&format!("{format}/{name}"))).collect();
        assert!(texts.iter().all(|text| text.contains(start)));
        assert_eq!(project.out(&format!("list model.als --format {format}")), texts.concat());
    }
}

#[test]
fn no_file_is_overwritten() {
    let project = Project::new(QUEUES);
    project.out("list model.als --format dot --out out --size 1 --limit 1");
    project.write("out/size01-000001.dot", "mine");
    for options in ["", "--state state"] {
        let outcome = project.run(&format!("list model.als --format dot --out out {options}"));
        assert_eq!(outcome.status, Some(2));
        assert!(outcome.stderr.contains("size01-000001.dot already exists"), "{outcome:?}");
        assert_eq!(project.read("out/size01-000001.dot"), "mine");
    }
}

#[test]
fn shards_share_a_folder() {
    let project = Project::new(QUEUES);
    for index in 0..2 {
        project.out(&format!("list model.als --format dot --out out --scope 2 --shard {index}/2"));
    }
    assert_eq!(project.count("--scope 2")["total"], project.files("out").len());
}

#[test]
fn any_signature_can_be_projected() {
    let project = Project::new(
        "sig Day { staffed: set Shop } sig Shop {} sig Big in Shop {} run { some staffed } for 1",
    );
    assert!(
        project
            .out("list model.als --limit 1 --project Day")
            .contains("  Day$0\n    Day.staffed = {Shop$0}\n")
    );
    assert!(project.out("list model.als --limit 1 --project Day --format dot").contains("cluster_0"));
    for options in ["Dya", "Big", "Day --format jsonl"] {
        assert_eq!(project.run(&format!("list model.als --project {options}")).status, Some(2), "{options}");
    }
}
