#define STEM "form4"
#include loading.h
.end
