#define STEM "rformc1"
#include loading.h
.end
