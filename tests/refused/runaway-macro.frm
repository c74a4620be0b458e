* expect: runaway-macro.frm:3
#define LOOP "1+`~LOOP'"
Local F = `LOOP';
.end
