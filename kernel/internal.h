/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the files of the core offer each other. The caller holds card->lock, unless a comment says
 * otherwise. A function that "waits" lets go of the lock meanwhile.
 */
#ifndef ASIPCI_INTERNAL_H
#define ASIPCI_INTERNAL_H

#include <linux/bitops.h>
#include <linux/device.h>
#include <linux/errno.h>
#include <linux/hrtimer.h>
#include <linux/kernel.h>
#include <linux/ktime.h>
#include <linux/sched/signal.h>
#include <linux/string.h>

#include "core.h"

#define ASIPCI_MS(ms) ((u64)NSEC_PER_MSEC * (ms))

/* Gives 0 once the condition holds, -ETIME after the timeout, and -ERESTARTSYS for a signal. */
#define asipci_wait_ns(wait, condition, ns) \
	wait_event_interruptible_hrtimeout(wait, condition, ns_to_ktime(ns))

/* Takes the lowest address out of a list that is not empty. */
static inline unsigned int asipci_list_pop(u64 *list)
{
	unsigned int address = __ffs64(*list);

	*list &= *list - 1;
	return address;
}

static inline unsigned int asipci_circuit_base(const struct asipci_circuit *circuit)
{
	return circuit->index * ASIPCI_CIRCUIT_STRIDE;
}

/* The card packs two addresses into a byte, the even one in the low half. */
static inline u8 asipci_nibble(const u8 *packed, unsigned int address)
{
	return (packed[address / 2] >> (address % 2 * 4)) & 0xf;
}

/* window.c: these take bus_lock themselves, but for the first two. */
void __asipci_set_aux(struct asipci_card *card, unsigned int address, bool acknowledge);
void __iomem *__asipci_cell(struct asipci_card *card, unsigned int address);
u8 asipci_reg_read(struct asipci_card *card, unsigned int reg);
void asipci_reg_write(struct asipci_card *card, unsigned int reg, u8 value);
void asipci_window_setup(struct asipci_card *card);
void asipci_dpram_read(struct asipci_card *card, unsigned int address, u8 *data, size_t len);
void asipci_dpram_write(struct asipci_card *card, unsigned int address, const u8 *data, size_t len);
u8 asipci_dpram_read8(struct asipci_card *card, unsigned int address);
void asipci_dpram_write8(struct asipci_card *card, unsigned int address, u8 value);
u64 asipci_dpram_read_list(struct asipci_card *card, unsigned int address);
u64 asipci_list_unpack(const u8 *bytes);

/* card.c */
bool asipci_card_identify(struct asipci_card *card);
void asipci_card_attach(struct asipci_card *card);
int asipci_card_error(const struct asipci_card *card);
void asipci_card_changed(struct asipci_card *card);
void asipci_card_progress(struct asipci_card *card);
int asipci_card_wait(struct asipci_card *card, u64 deadline_ns);
void asipci_card_yield(struct asipci_card *card);
void asipci_card_queue(struct asipci_card *card, struct delayed_work *work, unsigned int ms);
u32 asipci_card_state(const struct asipci_card *card, const struct asipci_handle *handle);
void asipci_card_describe(struct asipci_card *card, const struct asipci_handle *handle,
			  struct asipci_dev_status *status);

/* health.c */
void asipci_health_work(struct work_struct *work);
bool asipci_health_verify(struct asipci_card *card);
void asipci_health_check(struct asipci_card *card);
void asipci_health_fail(struct asipci_card *card, enum asipci_dev_fault fault);
void asipci_health_answered(struct asipci_card *card);
int asipci_health_await(struct asipci_card *card, unsigned int ms);
int asipci_health_reset(struct asipci_handle *handle, struct asipci_dev_action *arg);

/* irq.c */
bool asipci_irq_polling(const struct asipci_card *card);
void asipci_irq_switch(struct asipci_card *card, bool on);
void asipci_irq_expect_stray(struct asipci_card *card, bool stray);
void asipci_irq_write_sources(struct asipci_card *card);
void asipci_irq_update_sources(struct asipci_card *card);
bool asipci_irq_take_watchdog(struct asipci_card *card);
void asipci_irq_explain(struct asipci_card *card);
void asipci_irq_expect(struct asipci_card *card, u64 started_ns);
void asipci_irq_supervise(struct asipci_card *card);

/* scan.c */
u64 asipci_scan_wrong(const struct asipci_lists *lists);
void asipci_scan_baseline(struct asipci_circuit *circuit);
void asipci_scan(struct asipci_circuit *circuit, bool full);
void asipci_scan_refresh(struct asipci_circuit *circuit, bool full);
int asipci_scan_set_host_flags(struct asipci_handle *handle, struct asipci_dev_host_flags *arg);
void asipci_scan_write_host_flags(struct asipci_circuit *circuit, u8 flags);

/* inputs.c */
bool asipci_inputs_read(struct asipci_circuit *circuit);
void asipci_inputs_update(struct asipci_circuit *circuit, bool always);
void asipci_inputs_add_reader(struct asipci_handle *handle);
void asipci_inputs_remove_reader(struct asipci_handle *handle);
void asipci_inputs_end_cycle(struct asipci_circuit *circuit);

/* outputs.c */
void asipci_outputs_load(struct asipci_circuit *circuit);
void asipci_outputs_check_plc(struct asipci_card *card);
int asipci_outputs_permit(struct asipci_handle *handle);
void asipci_outputs_write(struct asipci_circuit *circuit, const u8 *mask, const u8 *values);
void asipci_outputs_make_safe(struct asipci_circuit *circuit, u64 slaves);

/* exchange.c */
int asipci_exchange(struct asipci_handle *handle, struct asipci_dev_exchange *arg);

/* claim.c */
int asipci_claim_permit(struct asipci_handle *handle, struct asipci_circuit *circuit, u64 slaves,
			u32 flags, struct asipci_dev_owner *conflict);
int asipci_claim_permit_card(struct asipci_handle *handle, u32 flags,
			     struct asipci_dev_owner *conflict);
int asipci_claim_take(struct asipci_handle *handle, struct asipci_dev_claim *arg);
void asipci_claim_release(struct asipci_handle *handle, const u64 *slaves, bool keep);
int asipci_claim_get_owner(struct asipci_handle *handle, struct asipci_dev_owner *arg);

/* analog.c */
void asipci_analog_make_safe(struct asipci_circuit *circuit, u64 slaves);
void asipci_analog_retry(struct asipci_circuit *circuit);
int asipci_analog_flush(struct asipci_card *card, unsigned int ms);
bool asipci_analog_next(struct asipci_card *card, struct asipci_message *message);
void asipci_analog_start(struct asipci_card *card, struct asipci_message *message);
bool asipci_analog_merge(struct asipci_message *message);
void asipci_analog_finish(struct asipci_card *card, const struct asipci_mailbox *box);
void asipci_analog_expire(struct asipci_card *card, const struct asipci_mailbox *box);
int asipci_analog_write(struct asipci_handle *handle, struct asipci_dev_analog *arg);

/* opcode.c: these need no lock. */
const struct asipci_op *asipci_op_find(u8 opcode);
bool asipci_message_valid(const struct asipci_message *message);
size_t asipci_message_buffer_size(const struct asipci_message *message);
bool asipci_messages_collide(const struct asipci_message *a, const struct asipci_message *b);

/* command.c */
int asipci_command_permit(const struct asipci_command *command, struct asipci_dev_owner *conflict);
int asipci_command_run(struct asipci_command *command, struct asipci_dev_owner *conflict);
void asipci_command_starting(struct asipci_card *card, struct asipci_message *message);
void asipci_command_answered(struct asipci_card *card, const struct asipci_mailbox *box);
int asipci_command_request(struct asipci_handle *handle, struct asipci_dev_command *arg);

/* mailbox.c */
void asipci_mailbox_work(struct work_struct *work);
void asipci_mailbox_kick(struct asipci_card *card);
void asipci_mailbox_inherit(struct asipci_card *card);
void asipci_mailbox_abort(struct asipci_card *card, int error);
void asipci_mailbox_withdraw(struct asipci_card *card, struct asipci_command *command);
bool asipci_mailbox_has(const struct asipci_card *card, u8 opcode);
bool asipci_mailbox_collides(const struct asipci_card *card, const struct asipci_message *message,
			     bool late);

/* lock.c */
int asipci_lock_permit(struct asipci_handle *handle, struct asipci_dev_owner *conflict);
int asipci_lock_take(struct asipci_handle *handle, struct asipci_dev_action *arg);
int asipci_lock_drop(struct asipci_handle *handle);

/* diag.c */
void asipci_diag_count(struct asipci_circuit *circuit, enum asipci_dev_event_type type, u64 slaves);
bool asipci_diag_due(const struct asipci_card *card);
bool asipci_diag_next(struct asipci_card *card, struct asipci_message *message, bool buffer_free);
void asipci_diag_finish(struct asipci_card *card, const struct asipci_mailbox *box);
int asipci_diag_collect(struct asipci_card *card, unsigned long chores);
int asipci_diag_request(struct asipci_handle *handle, struct asipci_dev_diag *arg);

/* watchdog.c */
void asipci_watchdog_inherit(struct asipci_card *card);
void asipci_watchdog_reattach(struct asipci_card *card, bool restarted);
void asipci_watchdog_latch_card(struct asipci_card *card);
void asipci_watchdog_trip(struct asipci_card *card);
void asipci_watchdog_check(struct asipci_card *card, bool ask_card);
int asipci_watchdog_permit(struct asipci_handle *handle);
int asipci_watchdog_arm(struct asipci_handle *handle, u64 timeout_ns);
int asipci_watchdog_feed(struct asipci_handle *handle);
void asipci_watchdog_orphan(struct asipci_handle *handle);
const struct asipci_user *asipci_watchdog_owner(struct asipci_card *card);

/* recover.c */
int asipci_recover(struct asipci_handle *handle, struct asipci_dev_action *arg);

/* event.c */
void asipci_event_post(struct asipci_card *card, struct asipci_event *event);
void asipci_event_circuit(struct asipci_circuit *circuit, u8 type, u64 slaves, u8 value);
void asipci_event_card(struct asipci_card *card, u8 type, u8 value);
int asipci_event_watch(struct asipci_handle *handle, u32 watch);
int asipci_event_read(struct asipci_handle *handle, struct asipci_dev_event *arg);

/* notify.c */
void asipci_notify_post(struct asipci_card *card, const struct asipci_event *event);
void asipci_notify_work(struct work_struct *work);

/* handle.c */
void asipci_user_set(struct asipci_user *user, const struct asipci_user *from);
void asipci_user_describe(const struct asipci_user *user, struct asipci_dev_owner *owner);

#endif
