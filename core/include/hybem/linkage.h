/* Every public header puts its declarations between these two. They give C linkage in C++, and
 * mark what the shared library exports; all else in it is hidden. */
#ifndef HYBEM_LINKAGE_H
#define HYBEM_LINKAGE_H

/* clang-format off */
#ifdef __cplusplus
#define HYBEM_BEGIN_DECLS extern "C" { _Pragma("GCC visibility push(default)")
#define HYBEM_END_DECLS _Pragma("GCC visibility pop") }
#else
#define HYBEM_BEGIN_DECLS _Pragma("GCC visibility push(default)")
#define HYBEM_END_DECLS _Pragma("GCC visibility pop")
#endif
/* clang-format on */

#endif
