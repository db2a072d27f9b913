//! Files are replaced whole or not at all, and pipes may close.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus};

use crate::support::{Folder, Outcome, PROGRAM, print};

const SMALL: &str = "exactquad rule legendre -n 2";

fn small_table() -> String {
    print("rule legendre -n 2")
}

fn folder_with_old_table() -> Folder {
    let folder = Folder::new();
    folder.write("table", "old");
    folder
}

#[track_caller]
fn assert_untouched(folder: &Folder) {
    assert_eq!((folder.names(), folder.read("table")), (vec!["table".to_owned()], "old".into()));
}

fn mode(folder: &Folder, name: &str) -> u32 {
    fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777
}

#[test]
fn a_new_file_gets_the_usual_permissions_and_an_old_one_keeps_its_own() {
    let folder = folder_with_old_table();
    fs::set_permissions(folder.path("table"), Permissions::from_mode(0o604)).unwrap();
    assert_eq!(
        folder.shell(&format!("umask 027; {SMALL} -o new && {SMALL} -o table")).success(),
        ""
    );
    assert_eq!((mode(&folder, "new"), mode(&folder, "table")), (0o640, 0o604));
    assert_eq!([folder.read("new"), folder.read("table")], [small_table(), small_table()]);
    assert_eq!(folder.names(), ["new", "table"]);
}

#[test]
fn symbolic_links_are_followed_even_to_a_file_that_is_not_there_yet() {
    let folder = folder_with_old_table();
    fs::create_dir(folder.path("links")).unwrap();
    for name in ["table", "new"] {
        let link = folder.path(&format!("links/{name}"));
        symlink(format!("../{name}"), &link).unwrap();
        folder.shell(&format!("{SMALL} -o links/{name}")).success();
        assert!(link.is_symlink());
        assert_eq!(folder.read(name), small_table());
    }
}

#[test]
fn devices_and_pipes_are_written_to_and_not_replaced() {
    let folder = folder_with_old_table();
    for name in ["-", "/dev/stdout"] {
        assert_eq!(folder.shell(&format!("{SMALL} -o {name}")).success(), small_table());
    }
    assert_eq!(folder.shell(&format!("{SMALL} -o /dev/null")).success(), "");
    let script = format!("mkfifo pipe; {SMALL} -o pipe & cat pipe; wait $! && test -p pipe");
    assert_eq!(folder.shell(&script).success(), small_table());
    folder.shell(&format!("{SMALL} -o /dev/stdout >> table")).success();
    assert_eq!(folder.read("table"), format!("old{}", small_table()));
}

#[test]
fn a_failure_leaves_the_old_file() {
    let folder = folder_with_old_table();
    for (script, status) in [
        ("exactquad rule x --on -1,1 -n 2..3 -o table", 3),
        ("exactquad rule legendre -n 2 -o table --plot missing/plot.svg", 2),
        // To the program, this is a disk that fills up part-way.
        ("ulimit -f 8; exactquad rule legendre -n 2000 -o table", 2),
        ("ulimit -f 8; exactquad rule legendre -n 200 --plot table", 2),
    ] {
        assert_eq!(folder.shell(script).status, Some(status), "{script}");
        assert_untouched(&folder);
    }
}

/// Runs the program after the shell's `setup`, and signals it while it writes. Returns how it ended,
/// and whether the new table is there.
fn signalled(setup: &str, signal: &str) -> (ExitStatus, bool) {
    let arguments = "rule chebyshev1 -n 200000 --digits 100 --format julia";
    let folder = folder_with_old_table();
    let mut command = Command::new("sh");
    command.args(["-c", &format!("{setup}; exec \"$@\""), "sh", PROGRAM]);
    command.args(arguments.split(' ')).arg("-o").arg(folder.path("table"));
    let mut child = command.spawn().unwrap();
    while folder.names().len() == 1 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    if child.try_wait().unwrap().is_none() {
        Outcome::of(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]));
    }
    let (status, table) = (child.wait().unwrap(), folder.read("table"));
    assert!(table == "old" || table == print(arguments));
    assert_eq!(folder.names(), ["table"]);
    (status, table != "old")
}

#[test]
fn an_interrupt_leaves_a_whole_file_and_no_other() {
    for (name, number) in [("INT", 2), ("TERM", 15)] {
        // The signal may come too late to stop the program.
        let (status, is_new) = signalled(":", name);
        assert!(status.signal() == Some(number) || status.success() && is_new, "{name}: {status}");
    }
}

#[test]
fn an_ignored_hang_up_stays_ignored() {
    let (status, is_new) = signalled("trap '' HUP", "HUP");
    assert!(status.success() && is_new, "{status}");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let script = "{ exactquad rule legendre -n 20000; echo $? >&2; } | head -n 1";
    let outcome = Folder::new().shell(script);
    assert_eq!((&*outcome.stdout, &*outcome.stderr), ("# weight: legendre\n", "0\n"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_standard_output_is_an_error() {
    let outcome = Folder::new().shell(&format!("{SMALL} > /dev/full"));
    assert_eq!(outcome.status, Some(2));
    assert!(outcome.stderr.starts_with("error: cannot write standard output"), "{outcome:?}");
}
