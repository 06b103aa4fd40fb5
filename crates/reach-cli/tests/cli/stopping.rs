//! Time limits, signals, kills, and output that goes nowhere.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use crate::{ENDLESS, Outcome, PIGEONS, Project, QUEUES};

fn signal(child: &Child, name: &str) {
    let script = format!("kill -s {name} {}", child.id());
    assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
}

/// A call from a shell that has first run `setup`.
#[cfg(target_os = "linux")]
fn after(setup: &str, project: &Project, call: &str) -> Child {
    let script = format!("{setup} \"$0\" {call}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_reach")]).current_dir(project.path("."));
    shell.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Reads standard output slowly, as a reader that holds the run back, until the state has a position in it.
fn read_until_saved(project: &Project, child: &mut Child) -> Vec<u8> {
    let (mut bytes, out) = (Vec::new(), child.stdout.as_mut().unwrap());
    while !project.path("state").exists() {
        assert!(out.take(16 * 1024).read_to_end(&mut bytes).unwrap() > 0);
        thread::sleep(Duration::from_millis(5));
    }
    bytes
}

#[test]
fn a_timeout_keeps_the_partial_count() {
    let outcome = Project::new(ENDLESS).run("count model.als --format json --timeout 0.3");
    assert_eq!((outcome.status, &outcome.json()["complete"]), (Some(3), &false.into()));
    assert_eq!(outcome.stderr, "error: the time limit passed\nnote: the count is partial\n");
}

#[test]
fn a_timeout_stops_a_long_solve() {
    let project = Project::new(PIGEONS);
    for call in ["count --symmetry off", "list --symmetry off --strategy blocking --jobs 1"] {
        let outcome = project.run(&format!("{call} model.als --timeout 0.3"));
        assert_eq!(outcome.status, Some(3), "{call}");
        assert!(outcome.stderr.contains("is partial"), "{outcome:?}");
    }
    let outcome = project.run("check model.als --timeout 0");
    assert_eq!(outcome.status, Some(3));
    assert!(outcome.stdout.starts_with("UNDECIDED: run run$1: the time limit passed"), "{outcome:?}");
}

#[test]
fn a_timeout_ends_a_run_that_is_blocked() {
    let project = Project::new(ENDLESS);
    let mut waiting = project.command("count - --timeout 0.1").stdin(Stdio::piped()).spawn().unwrap();
    let mut unread = project.command("list model.als --timeout 0.5").spawn().unwrap();
    let _open_input = waiting.stdin.take();
    assert_eq!([waiting.wait().unwrap().code(), unread.wait().unwrap().code()], [Some(3); 2]);
}

#[test]
fn a_signal_ends_a_listing_with_its_state_exact() {
    for name in ["INT", "TERM", "XCPU"] {
        let project = Project::new(ENDLESS);
        let mut child = project.command("list model.als --format jsonl --state state").spawn().unwrap();
        let mut first = [0];
        child.stdout.as_mut().unwrap().read_exact(&mut first).unwrap();
        signal(&child, name);
        let outcome = Outcome::from(child.wait_with_output().unwrap());
        assert_eq!(outcome.status, Some(3));
        assert_eq!(outcome.stderr, "error: interrupted\nnote: the listing is partial\n");

        let listed = format!("{{{}", outcome.stdout)
            + &project.out("list model.als --format jsonl --state state --limit 5");
        assert!(
            listed
                == project.out(&format!("list model.als --format jsonl --limit {}", listed.lines().count()))
        );
    }
}

#[test]
fn after_a_kill_no_scenario_is_skipped() {
    let project = Project::new(ENDLESS);
    let mut child = project.command("list model.als --format jsonl --state state").spawn().unwrap();
    let mut bytes = read_until_saved(&project, &mut child);
    child.kill().unwrap();
    bytes.extend(child.wait_with_output().unwrap().stdout);
    let before: Vec<&str> = str::from_utf8(&bytes).unwrap().split_inclusive("}}\n").collect();
    let whole_lines = before.iter().filter(|line| line.ends_with('\n')).count();

    let after = project.out("list model.als --format jsonl --state state --limit 20");
    let fresh = project.out(&format!("list model.als --format jsonl --limit {}", whole_lines + 20));
    let resumed_at = fresh[..fresh.find(&after).expect("a part of the listing")].lines().count();
    assert!((1..=whole_lines).contains(&resumed_at), "{resumed_at} of {whole_lines}");
    assert!(fresh.as_bytes().starts_with(&bytes));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let project = Project::new(ENDLESS);
    for call in ["list model.als", "list model.als --format dot"] {
        let mut child = project.command(call).spawn().unwrap();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        let outcome = Outcome::from(child.wait_with_output().unwrap());
        assert_eq!((outcome.status, outcome.stderr.as_str()), (Some(0), ""), "{call}");
    }
    for call in ["count model.als", "check model.als", "completions bash", "--help"] {
        let (_, closed) = std::io::pipe().unwrap();
        let outcome = Outcome::from(project.command(call).stdout(closed).output().unwrap());
        assert_eq!((outcome.status, outcome.stderr.as_str()), (Some(0), ""), "{call}");
    }
}

#[test]
fn a_closed_pipe_takes_back_what_its_reader_may_have_missed() {
    let project = Project::new(ENDLESS);
    let mut child = project.command("list model.als --state state").spawn().unwrap();
    read_until_saved(&project, &mut child);
    drop(child.stdout.take());
    assert_eq!(child.wait().unwrap().code(), Some(0));
    assert_eq!(
        project.out("list model.als --state state --limit 3"),
        project.out("list model.als --limit 3")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_device_is_an_error_and_no_panic() {
    let project = Project::new(QUEUES);
    let full = || std::fs::File::options().write(true).open("/dev/full").unwrap();
    for call in
        ["count model.als", "list model.als --state state", "check model.als", "completions zsh", "-V"]
    {
        let outcome = Outcome::from(project.command(call).stdout(full()).output().unwrap());
        assert_eq!(outcome.status, Some(3), "{call}");
        assert!(outcome.stderr.contains("cannot write to standard output"), "{outcome:?}");
    }
    assert_eq!(project.out("list model.als --state state"), project.out("list model.als"));
    for (call, status) in [("count model.als --verbose", 0), ("count missing.als", 2), ("count", 2)] {
        assert_eq!(project.command(call).stderr(full()).output().unwrap().status.code(), Some(status));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_hangup_ends_a_count_unless_it_is_ignored() {
    let project = Project::new(ENDLESS);
    for (setup, reason) in
        [("exec env --default-signal=HUP", "interrupted"), ("exec nohup", "the time limit passed")]
    {
        let mut child = after(setup, &project, "count model.als --timeout 2");
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        signal(&child, "HUP");
        let outcome = Outcome::from(child.wait_with_output().unwrap());
        assert_eq!((outcome.status, outcome.stdout.contains("total")), (Some(3), true));
        assert_eq!(outcome.stderr, format!("error: {reason}\nnote: the count is partial\n"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_limits_of_the_system_give_the_status_for_a_limit() {
    let run = |setup, model, call| {
        Outcome::from(after(setup, &Project::new(model), call).wait_with_output().unwrap())
    };
    let outcome = run("ulimit -f 4; exec", ENDLESS, "list model.als > listing");
    assert!(outcome.status == Some(3) && outcome.stderr.contains("the listing is partial"), "{outcome:?}");

    let large = "sig A { r: A -> A } run { some r } for exactly 120 A";
    let outcome = run("ulimit -d 40000; exec", large, "count model.als --jobs 1 --symmetry off");
    assert!(outcome.status == Some(3) && outcome.stderr.contains("alloc"), "{outcome:?}");
}

#[test]
fn the_environment_does_not_steer_the_solver() {
    let project = Project::new(QUEUES);
    let call = "list model.als --strategy blocking";
    let steered =
        [("CADICAL_PHASE", "0"), ("CADICAL_REVERSE", "1"), ("CADICAL_LUCKY", "0"), ("CADICAL_CHECK", "1")];
    assert_eq!(
        Outcome::from(project.command(call).envs(steered).output().unwrap()).stdout,
        project.out(call)
    );
}

/// Each of these was quadratic in the relation's 40,000 tuples, or worse.
#[cfg(target_os = "linux")]
#[test]
fn a_wide_relation_costs_in_proportion_on_threads_in_shards_and_in_samples() {
    let project = Project::new("sig N { e: set N } run {} for 200");
    for call in ["list --size 200 --jobs 2", "list --size 40 --shard 1/2", "sample --size 200"] {
        let call = format!("{call} model.als --limit 1 --timeout 120");
        let outcome = Outcome::from(after("ulimit -d 600000;", &project, &call).wait_with_output().unwrap());
        assert_eq!((outcome.status, outcome.stdout.matches("size ").count()), (Some(0), 1), "{call}");
    }
}
