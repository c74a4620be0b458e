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

const ALGEBRA: &str = "AutoDeclare Symbol x, y, n;
AutoDeclare Vector p, q;
AutoDeclare Index mu;
AutoDeclare CFunction f, g;
Set small: x1, x2, 3;
Set images: y1, y2, y3;
Table t(1:2, y?);
Fill t(1) = 3*x1^2*p1.q1 - f1(-p1, mu1, x2)*y1/7 + y*g1(y + 1);
Fill t(2) = 123456789012345678901234567890*x2 + q1.p1^-2;
#$weight = 5;
#$last = 0;
#procedure Rules
    id f1(x?small[n], ?rest) = g1(?rest, images[n])*$weight + small[1]*t(1, x);
    id f2(x?$last, p1?)*x1^n? = p1.q1*count_(x2, 1, q1, 2)*x^n + t(2, n)*$last;
    id f3(x?!{x1, y2}, mu1?) = g2(x, mu1)*q1(mu1) + g3(y1, x2)*g3(x2, y1)/y3;
    Multiply replace_(y1, y2, y2, y1)*(1 + x1*x2/11);
#endprocedure
";

/// The input less its image under the rules, as FORM gives that.
const DIFFERENCE: &str = "#include rules.h
Local F = f1(x2, y3, -q1) + f1(3) + f2(y2, q2)*x1^2*x2 + f3(y1, mu2) + f3(y2, mu2);
#call Rules
.sort
Local F = F - (1 + x1*x2/11)*(123456789012345678901234567890*x2^2*y1 + p1.q1^-2*x2*y1
    + 6*p1.q1*x1^3 + 5*q1.q2*x2*y1^2 - 2/7*f1(-p1, mu1, x2)*x1*y2 + f3(y1, mu2) + g1(1 + x2)*x1*x2
    + 5*g1(y3) + 5*g1(y3, -q1, y1) + 3*g1(4)*x1 + g2(y2, q1) + g3(x2, y2)*g3(y2, x2)/y3);
Print;
.end
";

#[test]
fn what_a_library_has_parsed_serves_under_other_declarations() {
    let usual = "Symbols x, x1, x2, y, y1, y2, y3, n; Vectors p1, q1; Index mu1;
        CFunctions f1, f2, f3, g1, g2, g3;";
    let reversed = "#$other = 1;\nSymbols z, n, y3, y2, y1, y, x2, x1, x; Vectors r, q1, p1;
        Indices nu, mu1; CFunctions h, g3, g2, g1, f3, f2, f1;";
    let of_other_kinds = usual.replace(", g3;", "; CFunction g3(antisymmetric);");
    let workshop = Workshop::new(format!("{usual}\n{DIFFERENCE}"));
    workshop.write("rules.h", ALGEBRA);
    printed(&workshop.shell("rformc --lib rules.h --train program.frm"));

    // The outline of the header, two table elements and four statements.
    for (declarations, served) in [(usual, 7), (reversed, 7), (&of_other_kinds, 6), ("", 4)] {
        workshop.write("job.frm", format!("Off statistics;\n{declarations}\n{DIFFERENCE}"));
        let output = workshop.shell("rform -q --profile job");
        assert_eq!(printed(&output), "F=0;");
        let profile = stderr(&output);
        assert!(profile.contains(&format!("parsed beforehand: {served} ")), "{profile}");
    }
}

#[test]
fn a_statement_of_a_library_is_refused_where_its_names_do_not_fit() {
    let workshop = Workshop::new("Symbols x, y; CFunction f;\n#include rule.h\n.end\n");
    workshop.write("rule.h", "id f(x?, y?) = f(x + y, x - y) + f(y, x);\n");
    workshop.write("other.frm", "Symbols x, y, f;\n#include rule.h\n.end\n");
    workshop.write("all.h", "#procedure Unused\n#include rule.h\n#endprocedure\n");
    printed(&workshop.shell("rformc --lib all.h --train program.frm"));
    assert_refused(&workshop.shell("rform -q --link all.rfl other"), "`f` is not a function");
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
