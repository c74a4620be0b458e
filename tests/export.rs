//! The numeric functions of `#export`, called from C and from Python.

mod workshop;

use workshop::{Workshop, printed, stdout};

/// The values are 0, -63/256; -17557/65536, -49343/262144; and 1, 1.
#[test]
fn the_example_is_called_from_c_and_from_python() {
    let script = r#"sources=$PROJECT/examples/export
        rform -q "$sources/legendre" >&2
        cc -I. "$sources/call.c" legendre.o -lm -o call && ./call
        cc -shared legendre.o -lm -o legendre.so && python3 "$sources/call.py""#;
    let half = "-0.267898559570-0.188228607178";
    let expected = format!("{half}0.000000000000-0.246093750000{half}1.0000000000001.000000000000");
    assert_eq!(printed(&Workshop::new("").shell(script)), expected);
}

/// The largest relative difference from the same formulas in C, over a few points.
fn error_against_c(kind: &str, formulas: &[(&str, &str)]) -> f64 {
    let definitions: String =
        formulas.iter().enumerate().map(|(at, it)| format!("Local F{at} = {};\n", it.0)).collect();
    let workshop = Workshop::new(format!(
        "Symbols x, y;\nVectors p, q;\n{definitions}.sort\n#export <f> {kind} f(x, y, p.q) = F0,...,F{}\n.end\n",
        formulas.len() - 1
    ));
    let (number, offset) =
        if kind.is_empty() { ("double", "0") } else { ("double complex", "0.3*I") };
    let references: Vec<_> = formulas.iter().map(|it| it.1).collect();
    let references = references.join(", ");
    workshop.write("main.c", format!(
        r#"#include <stdio.h>
        #include <tgmath.h>
        #include "f.h"
        int main(void) {{
            {number} in[5][F_INPUTS], out[5][F_OUTPUTS];
            for (int at = 0; at < 15; at++) in[at / 3][at % 3] = 0.11 + 0.05 * at + {offset};
            f_array(5, in[0], out[0]);
            double worst = 0;
            for (int point = 0; point < 5; point++) {{
                {number} x = in[point][0], y = in[point][1], pq = in[point][2], wanted[] = {{{references}}};
                for (int at = 0; at < F_OUTPUTS; at++) {{
                    double error = fabs(out[point][at] / wanted[at] - 1);
                    if (!(error <= worst)) worst = isnan(error) ? 1 : error;
                }}
            }}
            printf("%g", worst);
        }}"#
    ));
    let output = workshop.shell("rform -q program >&2; cc main.c f.o -lm -o main; ./main");
    printed(&output);
    stdout(&output).parse().unwrap()
}

const FORMULAS: [(&str, &str); 6] = [
    ("(1 + x + y + p.q)^25", "pow(1 + x + y + pq, 25)"),
    ("x^-3/(1 + x*y)^2 - p.q^-2/7", "1/pow(x, 3)/pow(1 + x*y, 2) - 1/(7*pq*pq)"),
    ("sin_(x + pi_)*ln_(2 + y) + sqrt_(p.q)", "-sin(x)*log(2 + y) + sqrt(pq)"),
    ("eexp_(atan_(x))*tanh_(1/y)", "exp(atan(x))*tanh(1/y)"),
    ("(1 + x)^(y/3)", "pow(1 + x, y/3)"),
    ("2^80/3", "0x1p80/3"),
];

#[test]
fn real_functions_agree_with_c() {
    assert!(error_against_c("", &FORMULAS) < 1e-12);
}

#[test]
fn complex_functions_agree_with_c() {
    let formulas = [&FORMULAS[..], &[("(x + i_*y)^3", "pow(x + I*y, 3)")]].concat();
    assert!(error_against_c("complex", &formulas) < 1e-10);
}
