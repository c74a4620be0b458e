//! Compiled libraries and the code cache.

mod workshop;

use std::fs;
use std::process::{Output, Stdio};

use workshop::{Workshop, assert_refused, printed, stderr};

const HEADER: &str = "Symbols x, n;
CFunction fib;
#procedure Fibonacci
    repeat id fib(n?{>1}) = fib(n - 1) + fib(n - 2);
    id fib(n?) = n;
#endprocedure
";

fn job(declarations: &str) -> String {
    format!(
        "Off statistics;\n{declarations}\n#include fib.h\nLocal F = fib(20);\n#call Fibonacci\nPrint;\n.end\n"
    )
}

/// With `lib/fib.rfl`, and without its sources.
fn with_library() -> Workshop {
    let workshop = Workshop::new(job("Vectors p;\nCFunctions g, h;\nSymbols n, y;"));
    workshop.write("fib.h", HEADER);
    workshop.write("sample.frm", job(""));
    printed(
        &workshop
            .shell("mkdir lib; rformc --lib fib.h --train sample.frm -o lib/fib.rfl; rm -r fib.h"),
    );
    workshop
}

/// Where the machine code of a correct run came from.
fn kernels(output: &Output) -> Vec<&'static str> {
    assert_eq!(printed(output), "F=6765;");
    let profile = stderr(output);
    let line = profile.lines().find(|line| line.starts_with("kernels:")).unwrap();
    let origins = ["built in", "from the cache", "compiled"].into_iter();
    origins.filter(|origin| !line.contains(&format!(" 0 {origin}"))).collect()
}

#[test]
fn a_trained_library_spares_a_program_with_other_declarations_all_compiling() {
    let workshop = with_library();
    for command in ["rform --link lib/fib.rfl", "FORMPATH=lib rform"] {
        let script =
            format!("RFORMC_CACHE=empty RFORMC_NATIVE=always {command} -q --profile program");
        assert_eq!(kernels(&workshop.shell(&script)), ["built in"]);
    }
}

#[test]
fn sources_beside_a_library_win() {
    let workshop = with_library();
    workshop.write("lib/fib.h", HEADER.replace("= n;", "= 2*n;"));
    assert_eq!(printed(&workshop.shell("rform -q -p lib program")), "F=13530;");
}

#[test]
fn a_damaged_library_is_refused() {
    let workshop = with_library();
    let mut bytes = fs::read(workshop.path("lib/fib.rfl")).unwrap();
    bytes[60] ^= 1;
    workshop.write("lib/fib.rfl", bytes);
    assert_refused(&workshop.shell("rform -q -p lib program"), "it is damaged");
}

#[test]
fn a_library_of_format_1_from_another_build_works_and_can_be_built_again() {
    let workshop = Workshop::new(job(""));
    workshop.write("fib.rfl", include_bytes!("fixtures/format-1.rfl"));
    assert_eq!(printed(&workshop.shell("rform -q program")), "F=6765;");
    let script = "rformc --lib fib.rfl --train program.frm -o new.rfl >&2; mv new.rfl fib.rfl
        RFORMC_CACHE=empty RFORMC_NATIVE=always rform -q --profile program";
    assert_eq!(kernels(&workshop.shell(script)), ["built in"]);
}

#[test]
fn jobs_share_a_cache_from_its_start_and_mend_it() {
    let workshop = Workshop::new(job(""));
    workshop.write("fib.h", HEADER);
    let start = || {
        let mut job = workshop.rform(&["-q", "--profile", "program"]);
        job.env("RFORMC_CACHE", "cache").env("RFORMC_NATIVE", "always");
        job.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    };
    let jobs: Vec<_> = (0..50).map(|_| start()).collect();
    jobs.into_iter().for_each(|job| _ = kernels(&job.wait_with_output().unwrap()));
    let run = || kernels(&start().wait_with_output().unwrap());
    assert_eq!(run(), ["from the cache"]);

    printed(
        &workshop.shell(
            "for file in cache/*/*; do printf x | dd of=$file bs=1 seek=9 conv=notrunc; done",
        ),
    );
    assert_eq!(run(), ["compiled"]);
    assert_eq!(run(), ["from the cache"]);
}

#[test]
fn a_cache_that_cannot_be_made_is_no_error() {
    let workshop = Workshop::new(job(""));
    workshop.write("fib.h", HEADER);
    let script = "RFORMC_CACHE=fib.h/cache RFORMC_NATIVE=always rform -q --profile program";
    assert_eq!(kernels(&workshop.shell(script)), ["compiled"]);
}

/// The values follow from `Den(n + 1) = (2n - D)/(2n M^2) Den(n)`.
#[test]
fn the_pipeline_example_runs() {
    let results = printed(&Workshop::new("").shell("\"$PROJECT/examples/pipeline/run\""));
    assert!(
        results.starts_with(
            "Integral1=M^-2*Tadpole*rat(-D+2,2);Integral2=p.q*M^-2*Tadpole*rat(-D+2,8);"
        ),
        "{results}"
    );
    assert!(results.contains("Integral3="));
}
