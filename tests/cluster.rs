//! What is special to runs under `mpirun`. `tests/programs.rs` runs all its programs there too.

mod workshop;

use std::process::Output;

use workshop::{Workshop, assert_refused, launcher_flags, printed, stderr};

fn mpirun(workshop: &Workshop, ranks: usize, command: &str) -> Output {
    workshop.shell(&format!("timeout 120 mpirun {} {command}", launcher_flags(ranks).join(" ")))
}

/// The values are those of the multinomial theorem.
const LARGE: &str = "Off statistics;
Symbols a, b, c, d, e, n;
CFunction f;
Local F = (a + b + c + d + e)^24;
.sort
id a^n? = f(n, b + n);
Bracket b;
.sort
Local G = F*(1 - c) + c*F - F + F[b^24];
#$count = 0;
.sort
$count = $count + 1;
ModuleOption sum $count;
.sort
#write \"`$count'\"
`STEP'
id f(?a) = 1;
Multiply replace_(b,1,c,1,d,-1,e,0);
Print;
.end
";
const LARGE_RESULT: &str = "20476F=16777216;G=1;";

#[test]
fn ranks_share_the_terms_and_give_the_serial_result() {
    for (ranks, flags) in [(2, "-w2"), (4, "-w1"), (3, "-w1 --memory 200K")] {
        let output = mpirun(
            &Workshop::new(LARGE),
            ranks,
            &format!("rform -q -DSTEP= --profile {flags} program"),
        );
        assert_eq!(printed(&output), LARGE_RESULT);
        let profile = stderr(&output);
        let rows = profile.lines().skip_while(|line| !line.contains("bytes sent")).skip(1);
        let parts = rows.map_while(|row| row.rsplit(' ').next()?.strip_suffix('%')?.parse().ok());
        let parts: Vec<f64> = parts.collect();
        assert!(
            parts.len() == ranks && parts.iter().all(|&part| part < 150.0 / ranks as f64),
            "{profile}"
        );
    }
}

#[test]
fn only_the_leader_needs_the_files_and_runs_commands() {
    let workshop = Workshop::new(LARGE.replace("`STEP'", "#include step.h"));
    workshop.write(
        "step.h",
        "#system echo once >>commands\nMultiply\n#pipe echo 1\n;\n#system rform -q inner\n",
    );
    workshop.write("inner.frm", "#write \"inner\"\n.end\n");
    std::fs::create_dir(workshop.path("empty")).unwrap();
    let output = mpirun(&workshop, 1, "rform -q program : -n 2 -wdir empty rform -q program");
    assert_eq!(printed(&output), LARGE_RESULT.replace("F=", "innerF="));
    assert_eq!(printed(&workshop.shell("cat commands; ls empty")), "once");
}

#[test]
fn an_error_on_any_rank_ends_the_job_with_its_line() {
    for power in [0, 24] {
        let step = format!("if (count(e,1) == {power} && count(c,1) == 0) Multiply 1/(d - d);");
        let output = mpirun(&Workshop::new(LARGE.replace("`STEP'", &step)), 3, "rform -q program");
        assert_refused(&output, "division by zero");
        assert!(stderr(&output).contains("program.frm:16"), "{}", stderr(&output));
    }
}

#[test]
fn a_lost_rank_ends_the_job_and_a_checkpoint_resumes_on_other_ranks() {
    let workshop =
        Workshop::new(format!("On checkpoint;\n{}", LARGE.replace("`STEP'", "#system sh kill")));
    workshop.write("kill", "test ! -e pid || { kill -KILL $(cat pid); rm pid; }");
    let second = "sh -c 'echo $$ >pid; exec rform -q program'";
    let output = mpirun(&workshop, 1, &format!("rform -q program : -n 1 {second}"));
    assert_refused(&output, "signal 9");
    assert!(!workshop::stdout(&output).contains("F ="));
    assert_eq!(printed(&mpirun(&workshop, 3, "rform -q -R program")), LARGE_RESULT);
}
