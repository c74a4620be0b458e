#define STEM "form5"
#include loading.h
.end
