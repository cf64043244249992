// Loaded with LD_PRELOAD, this writes a line to standard error for each thread that starts.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>

int pthread_create(pthread_t* thread, const pthread_attr_t* attributes, void* (*run)(void*),
                   void* argument) {
  __typeof__(pthread_create)* real = dlsym(RTLD_NEXT, "pthread_create");
  fputs("a thread starts\n", stderr);
  return real(thread, attributes, run, argument);
}
