/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * As much of the kernel's API as the driver's core uses. The build includes this file first, and
 * makes the kernel's own headers empty.
 */
#ifndef ASISIM_STAND_IN_H
#define ASISIM_STAND_IN_H

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/epoll.h>

#include <linux/types.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __s16 s16;
typedef __u32 u32;
typedef __u64 u64;

#define __iomem
#define __user
#define ERESTARTSYS 512

#define BIT(n) (1UL << (n))
#define BIT_ULL(n) (1ULL << (n))
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define DIV_ROUND_UP(n, d) (((n) + (d)-1) / (d))
#define sizeof_field(type, member) sizeof(((type *)0)->member)
#define container_of(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))
#define __ffs64(word) ((unsigned int)__builtin_ctzll(word))
#define hweight64(word) ((unsigned int)__builtin_popcountll(word))

/* The counter makes the names unique, so that these nest without shadowing. */
#define stand_in_pick_as(a, op, b, x, y) \
	({                               \
		__auto_type x = (a);     \
		__auto_type y = (b);     \
		x op y ? x : y;          \
	})
#define stand_in_pick_n(a, op, b, n) stand_in_pick_as(a, op, b, left_##n, right_##n)
#define stand_in_pick(a, op, b, n) stand_in_pick_n(a, op, b, n)
#define min(a, b) stand_in_pick(a, <, b, __COUNTER__)
#define max(a, b) stand_in_pick(a, >, b, __COUNTER__)
#define min_t(type, a, b) min((type)(a), (type)(b))
#define max_t(type, a, b) max((type)(a), (type)(b))

#define READ_ONCE(x) __atomic_load_n(&(x), __ATOMIC_RELAXED)
#define WRITE_ONCE(x, value) __atomic_store_n(&(x), value, __ATOMIC_RELAXED)

#define ERR_PTR(error) ((void *)(long)(error))
#define PTR_ERR(pointer) ((long)(pointer))
#define IS_ERR(pointer) ((unsigned long)(pointer) >= (unsigned long)-4095)

#include "stand-in-list.h"
#include "stand-in-sched.h"

void *memchr_inv(const void *start, int c, size_t size);
void strscpy(char *to, const char *from, size_t size);
int scnprintf(char *text, size_t size, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

#define GFP_KERNEL 0
#define GFP_KERNEL_ACCOUNT 0
#define kzalloc(size, flags) kcalloc(1, size, flags)
void *kcalloc(size_t count, size_t size, int flags);
void kfree(void *memory);

unsigned long stand_in_copy(void *to, const void *from, size_t size);
#define copy_from_user stand_in_copy
#define copy_to_user stand_in_copy

u8 ioread8(const void *address);
void iowrite8(u8 value, void *address);

/* A pointer to it is the number itself. */
struct pid;
#define task_tgid(task) ((struct pid *)(uintptr_t)(task)->tgid)
#define pid_vnr(pid) ((int)(uintptr_t)(pid))
#define get_pid(pid) ((void)(pid))
#define put_pid(pid) ((void)(pid))

void stand_in_log(const char *format, ...) __attribute__((format(printf, 1, 2)));
#define dev_info(dev, ...) stand_in_log(__VA_ARGS__)
#define dev_warn dev_info
#define dev_info_ratelimited dev_info
#define dev_warn_ratelimited dev_info

#define TP_PROTO(...) __VA_ARGS__
#define TRACE_EVENT(name, proto, ...)          \
	static inline void trace_##name(proto) \
	{                                      \
	}

#endif
