//! Talking to other programs: `-pipe`, `#external` and `#pipe`. The expected output is that of
//! FORM 5.0.2.

mod workshop;

use std::fs;
use std::process::Output;

use workshop::{Dialogue, Workshop, stderr, stdout};

/// Runs what it is sent, for as long as that asks for more.
const SERVER: &str = "Off statistics;
#setexternal `PIPE1_'
#toexternal \"`PIPES_' ready\"
#do more = 1,1
#fromexternal
#enddo
.end
";

fn run(program: &str) -> Output {
    Workshop::new(program).rform(&["-q", "program"]).output().unwrap()
}

fn check(program: &str, expected: &str) {
    let output = run(program);
    assert!(output.status.success(), "{}", stderr(&output));
    assert_eq!(stdout(&output), expected);
}

/// The channel shares the standard streams, so the dialogue also sees the regular output.
fn connect(workshop: &Workshop) -> Dialogue {
    let mut server = Dialogue::start(workshop.rform(&["-q", "-M", "-pipe", "0,1", "program"]));
    let id = server.process_id();
    server.expect("", &format!("{id}\n"));
    server.expect(&format!("{id},1\n"), "1 ready");
    server
}

#[test]
fn a_client_gets_each_answer_before_it_goes_on() {
    let workshop = Workshop::new(SERVER);
    let mut server = connect(&workshop);
    server.expect("#prompt DONE\nSymbol x;\n\nLocal F = (1 + x)^2;\n.sort\n", "");
    server.expect("#toexternal \"%E|\",F\n", "1 + 2*x + x^2|");
    server.expect("#redefine more \"0\"\nDONE\n#$n = termsin_(F);\n#message `$n'\n", "~~~3\n");
    server.expect("#do i = 1,2\n#toexternal \"%$;\",$n\n#enddo\n", "3;3;");
    server.expect("DONE\n", "");
    assert!(server.finish().success());
}

#[test]
fn a_client_learns_of_an_error_at_once() {
    let workshop = Workshop::new(SERVER);
    let mut server = connect(&workshop);
    server.expect("Symbol x;\nLocal F = y;\n", "externalchannel Line 2 --> ");
    assert_eq!(server.finish().code(), Some(1));
}

#[test]
fn a_failed_handshake_runs_nothing() {
    let workshop = Workshop::new("#write <ran> \"\"\n.end\n");
    let mut server = Dialogue::start(workshop.rform(&["-pipe", "0,1", "program"]));
    let id = server.process_id();
    server.expect(&format!("{},1\n", id + 1), &format!("{id}\n ==> Error initializing preset"));
    assert_eq!(server.finish().code(), Some(1));
    for descriptors in ["0", "700,701"] {
        let output = workshop.rform(&["-pipe", descriptors, "program"]).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
    }
    assert!(!workshop.path("ran").exists());
}

#[test]
fn each_channel_keeps_its_prompt_and_its_number() {
    check(
        r##"#external "a" cat
#prompt A
#external "b" cat
#prompt B
#toexternal "#message second\nB\n"
#setexternal `a'
#toexternal "#message first\n\nA\n"
#fromexternal
#rmexternal
#external "c" cat
#setexternal `b'
#fromexternal
#message `a' `b' `c'
.end
"##,
        "~~~first\n~~~second\n~~~1 2 1\n",
    );
}

#[test]
fn a_reply_can_go_into_a_variable() {
    check(
        r##"Symbols a, b;
#external cat
#toexternal "abcdef\nghi\n\n(a+b)\n*a\n\n\n12\n\n"
#fromexternal "short" 3
#fromexternal "$product"
#fromexternal "$nothing"
#fromexternal "number"
#message `short' `$product' `$nothing' `number'
.end
"##,
        "~~~abc a*b+a^2 0 12\n",
    );
}

#[test]
fn attributes_choose_the_shell_and_the_error_stream() {
    let output = run(r##"#setexternalattr shell=noshell
#external echo "#message $HOME;   x"
#fromexternal
#setexternalattr Shell=/bin/sh -ec,stderr=terminal,kill=15,daemon=false
#external echo complaint >&2; false; echo "#message no"
#fromexternal
.end
"##);
    assert!(output.status.success());
    assert_eq!(stdout(&output), "~~~$HOME;   x\n");
    assert_eq!(stderr(&output), "complaint\n");
}

#[test]
fn no_program_outlives_its_channel() {
    // Each `sleep` holds the standard error open, and the run's output is read until that closes.
    check(
        "#setexternalattr stderr=terminal
#external sleep 1000 & echo; wait
#fromexternal
#rmexternal
#external sleep 1000 & echo; wait
#fromexternal
.end
",
        "",
    );
}

#[test]
fn misuse_is_an_error_on_its_line() {
    for (program, complaint) in [
        ("\n#toexternal \"x\"", "no current external channel"),
        ("\n#fromexternal", "no current external channel"),
        ("#external cat\n#setexternal 2", "no external channel 2"),
        ("#external cat\n#fromexternal name", "malformed"),
        ("\n#setexternalattr kill=yes", "kill=yes"),
        ("#setexternalattr shell=noshell\n#external ./absent", "cannot start"),
        ("#external echo \"1;Drop\"\n#fromexternal \"$a\"", "holds a `;`"),
    ] {
        let output = run(&format!("{program}\n.end\n"));
        assert_eq!(output.status.code(), Some(1), "{program}");
        assert!(stdout(&output).starts_with("program.frm Line 2 ==> "), "{}", stdout(&output));
        assert!(stderr(&output).contains(complaint), "{}", stderr(&output));
    }
}

#[test]
fn the_compiler_starts_no_program() {
    let workshop = Workshop::new(
        r##"#external "n" echo > started; read line; echo "#message got $line"
#setexternal `n'
#toexternal "this\n"
#fromexternal
.end
"##,
    );
    workshop.compile(&[]);
    assert_eq!(fs::read_dir(workshop.path("")).unwrap().count(), 2);
    assert_eq!(workshop.result(&[]), "~~~gotthis");
    assert!(workshop.path("started").exists());
}

#[test]
fn the_output_of_a_pipe_is_run_as_it_arrives() {
    let workshop = Workshop::new("#pipe cat\n#message after\n.end\n");
    let mut run = Dialogue::start(workshop.rform(&["-q", "program"]));
    run.expect("#message early\n", "~~~early\n");
    assert!(run.finish().success());
}
