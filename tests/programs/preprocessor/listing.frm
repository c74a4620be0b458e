* listing
#define N "2"
Symbol x;
#do i = 1,`N'
Local F`i' = x^`i';
#enddo
#-
Multiply 2;
#+
#if 0
Multiply 3;
#endif
Print;
.end
