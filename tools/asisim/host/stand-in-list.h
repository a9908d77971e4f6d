/* SPDX-License-Identifier: GPL-2.0-only */
/* The kernel's circular lists. */
#ifndef ASISIM_STAND_IN_LIST_H
#define ASISIM_STAND_IN_LIST_H

struct list_head {
	struct list_head *next, *prev;
};

static inline void INIT_LIST_HEAD(struct list_head *head)
{
	head->next = head;
	head->prev = head;
}

static inline bool list_empty(const struct list_head *head)
{
	return head->next == head;
}

static inline void list_add_tail(struct list_head *node, struct list_head *head)
{
	node->prev = head->prev;
	node->next = head;
	head->prev->next = node;
	head->prev = node;
}

static inline void list_del_init(struct list_head *node)
{
	node->prev->next = node->next;
	node->next->prev = node->prev;
	INIT_LIST_HEAD(node);
}

/* As in the kernel, a node that is used after this faults. */
static inline void list_del(struct list_head *node)
{
	list_del_init(node);
	node->next = NULL;
	node->prev = NULL;
}

/* The entry after a node, or NULL at the end: no pointer to a made-up entry around the head. */
#define stand_in_after(node, head, entry, member) \
	((node)->next == (head) ? NULL : container_of((node)->next, __typeof__(*(entry)), member))

#define list_for_each_entry(entry, head, member)                           \
	for ((entry) = stand_in_after(head, head, entry, member); (entry); \
	     (entry) = stand_in_after(&(entry)->member, head, entry, member))

#define list_for_each_entry_safe(entry, following, head, member)                                  \
	for ((entry) = stand_in_after(head, head, entry, member);                                 \
	     (entry) && ((following) = stand_in_after(&(entry)->member, head, entry, member), 1); \
	     (entry) = (following))

#endif
