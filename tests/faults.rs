//! Runs that are killed, interrupted, or let down by the disk.

mod workshop;

use std::fs::{self, File};
use std::io::Read;
use std::os::fd::{FromRawFd, OwnedFd};
use std::process::Stdio;
use std::time::Duration;

use workshop::{Workshop, assert_refused, printed, stdout};

/// More terms than the tests' budget holds, and then a module that reads them all.
fn spilling(between: &str) -> Workshop {
    Workshop::new(format!(
        "Off statistics;\nSymbols a, b, c, d, e;\nLocal F = (a + b + c + d + e)^20;\n.sort
{between}\nMultiply replace_(a,1,b,1,c,1,d,-1,e,0);\nPrint;\n.end\n"
    ))
}

fn assert_left_nothing(workshop: &Workshop) {
    let names: Vec<_> =
        fs::read_dir(workshop.path("")).unwrap().map(|it| it.unwrap().file_name()).collect();
    assert!(names.iter().all(|name| name == "program.frm" || name == ".cache"), "{names:?}");
}

#[test]
fn a_sound_disk_gives_the_result() {
    let workshop = spilling("");
    assert_eq!(printed(&workshop.shell("rform -q --memory 64K program")), "F=1048576;");
    assert_left_nothing(&workshop);
}

#[test]
fn a_full_disk_is_an_error() {
    let workshop = spilling("");
    let output = workshop.shell("ulimit -f 40; rform -q --memory 64K program");
    assert_refused(&output, "cannot use a scratch file");
    assert_left_nothing(&workshop);
}

#[test]
fn a_folder_that_takes_no_files_is_an_error() {
    let output = spilling("").shell("rform -q --memory 64K -t /proc program");
    assert_refused(&output, "cannot use a scratch file in /proc");
}

#[test]
fn a_damaged_scratch_file_is_an_error() {
    let workshop = spilling("#system sh damage `PID_'");
    let damage = r#"for file in /proc/$1/fd/*; do
        case $(readlink "$file") in "$PWD"/*deleted*)
            dd if=/dev/zero of="$file" bs="$(stat -Lc%s "$file")" count=1 conv=notrunc
        esac
    done"#;
    workshop.write("damage", damage);
    let output = workshop.shell("rform -q --memory 64K program");
    assert_refused(&output, "what was read back is damaged");
    assert!(!stdout(&output).contains("F ="));
}

#[test]
fn a_signal_ends_the_run_with_a_message() {
    for (signal, code) in [("INT", 130), ("TERM", 143)] {
        let workshop = spilling(&format!("#system kill -{signal} `PID_'"));
        let output = workshop.shell("exec env --default-signal rform -q --memory 64K program");
        assert_refused(&output, &format!("SIG{signal}"));
        assert_eq!(output.status.code(), Some(code));
        assert_left_nothing(&workshop);
    }
}

/// Each module multiplies by `1 + x`, and appends its number to a file.
const CHECKPOINTED: &str = "Off statistics;
On checkpoint;
Symbols x;
CFunction f;
Local F = f(1 + x);
#$modules = 0;
#do i = 1, 60
    Multiply 1 + x;
    #$modules = $modules + 1;
    #write <steps> \"`$modules'\"
    .sort
    #if `i' == `STOP'
        #system test -e stopped || (touch stopped; kill -KILL `PID_')
    #endif
#enddo
id x = 1;
Print;
.end
";
const CHECKPOINTED_RESULT: &str = "F=1152921504606846976*f(1+x);";

#[test]
fn a_run_that_is_killed_at_any_moment_resumes_to_the_result() {
    let (workshop, mut random) = (Workshop::new(CHECKPOINTED), fastrand::Rng::with_seed(6));
    let steps: String = (1..=60).map(|step| format!("{step}\n")).collect();
    for _ in 0..10 {
        for _ in 0..5 {
            let mut command = workshop.rform(&["-q", "-R", "-DSTOP=0", "program"]);
            let mut run = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            std::thread::sleep(Duration::from_micros(random.u64(..60_000)));
            run.kill().unwrap();
            run.wait().unwrap();
        }
        assert_eq!(printed(&workshop.shell("rform -q -R -DSTOP=0 program")), CHECKPOINTED_RESULT);
        assert_eq!(fs::read_to_string(workshop.path("steps")).unwrap(), steps);
        assert!(!workshop.path("FORMrecv.tmp").exists());
    }
}

#[test]
fn a_checkpoint_serves_only_its_own_run() {
    let workshop = Workshop::new(CHECKPOINTED);
    assert!(!workshop.shell("rform -q -DSTOP=20 program").status.success());
    assert_refused(&workshop.shell("rform -q -R -DSTOP=21 program"), "other definitions");
    let output = workshop.shell("rform -R -DSTOP=20 program");
    assert!(printed(&output).contains(CHECKPOINTED_RESULT));
    assert!(!stdout(&output).contains("Local F"), "it has started from the beginning");
}

#[test]
fn a_long_module_shows_its_progress_on_a_terminal() {
    let endless = "Symbols x;\nLocal Endless = x;\nrepeat id x = -x;\n.end\n";
    let (mut screen, mut terminal, none) = (0, 0, std::ptr::null_mut());
    let size = libc::winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: the pointers are valid or may be null, and each new descriptor gets one owner.
    let (mut screen, terminal) = unsafe {
        assert_eq!(
            libc::openpty(&raw mut screen, &raw mut terminal, none, none.cast(), &raw const size),
            0
        );
        (File::from_raw_fd(screen), OwnedFd::from_raw_fd(terminal))
    };
    let workshop = Workshop::new(endless);
    let mut run = workshop
        .rform(&["-q", "-z60", "program"])
        .env("TERM", "xterm")
        .stderr(terminal)
        .spawn()
        .unwrap();
    let (mut shown, mut buffer) = (String::new(), [0; 256]);
    while !shown.contains("disk")
        && let Ok(count @ 1..) = screen.read(&mut buffer)
    {
        shown += &String::from_utf8_lossy(&buffer[..count]);
    }
    run.kill().unwrap();
    run.wait().unwrap();
    assert!(shown.contains("Endless: 0 terms") && shown.contains("memory"), "{shown}");
}
