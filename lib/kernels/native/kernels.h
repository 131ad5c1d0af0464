/* A kernel takes the arena's address, and the arguments of its namesake in ../kernels.ts. */
typedef void (*Kernel)(char *arena, const double *arguments);
enum { KERNEL_COUNT = 7 };
