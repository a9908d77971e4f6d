// SPDX-License-Identifier: GPL-2.0-only
/*
 * The four mailboxes (7.3). One work item starts commands, collects answers and keeps the time. It
 * never waits for the card, and lets go of the lock every few bytes, so the process image does not
 * wait for it either.
 */
#include <linux/jiffies.h>

#include "internal.h"
#include "trace.h"

/* The manual gives no times. */
#define ASIPCI_COMMAND_MS 2000
#define ASIPCI_SLOW_COMMAND_MS 15000
/* How often busy mailboxes are looked at: in case a hint is lost, without interrupts, when late. */
#define ASIPCI_BACKSTOP_MS 20
#define ASIPCI_POLLED_MS 1
#define ASIPCI_LATE_MS 100
/* Bytes moved in one hold of the lock. */
#define ASIPCI_CHUNK 8

#define asipci_for_each_mailbox(pos, card) \
	for ((pos) = (card)->mail.box; (pos) < (card)->mail.box + ASIPCI_MAILBOXES; (pos)++)

static unsigned int asipci_mailbox_index(struct asipci_card *card, const struct asipci_mailbox *box)
{
	return box - card->mail.box;
}

void asipci_mailbox_kick(struct asipci_card *card)
{
	asipci_card_queue(card, &card->mail.work, 0);
}

bool asipci_mailbox_has(const struct asipci_card *card, u8 opcode)
{
	const struct asipci_mailbox *box;

	asipci_for_each_mailbox(box, card)
		if (box->busy && !box->late && box->message.op->opcode == opcode)
			return true;
	return false;
}

/* Whether a command that is in time, or else a late one that changes something, is in the way. */
bool asipci_mailbox_collides(const struct asipci_card *card, const struct asipci_message *message,
			     bool late)
{
	const struct asipci_mailbox *box;

	asipci_for_each_mailbox(box, card)
		if (box->busy && box->late == late &&
		    (!late || box->message.op->traits & ASIPCI_OPF_WRITES) &&
		    asipci_messages_collide(&box->message, message))
			return true;
	return false;
}

/* The command's mailbox, if it has one, stays busy until the card has answered. */
void asipci_mailbox_withdraw(struct asipci_card *card, struct asipci_command *command)
{
	struct asipci_mailbox *box;

	list_del_init(&command->node);
	asipci_for_each_mailbox(box, card)
		if (box->caller == command)
			box->caller = NULL;
}

static void asipci_mailbox_end(struct asipci_card *card, struct asipci_command *command, int status)
{
	if (command) {
		asipci_mailbox_withdraw(card, command);
		WRITE_ONCE(command->status, status);
	}
	asipci_card_progress(card);
}

void asipci_mailbox_abort(struct asipci_card *card, int error)
{
	struct asipci_command *command, *next;
	struct asipci_mailbox *box;

	list_for_each_entry_safe(command, next, &card->mail.queue, node)
		asipci_mailbox_end(card, command, error);
	asipci_for_each_mailbox(box, card)
		asipci_mailbox_end(card, box->caller, error);
}

static void asipci_mailbox_occupy(struct asipci_mailbox *box)
{
	bool slow = box->message.op->traits & ASIPCI_OPF_SLOW;

	box->busy = true;
	box->late = false;
	box->started_ns = ktime_get_ns();
	box->deadline_ns =
		box->started_ns + ASIPCI_MS(slow ? ASIPCI_SLOW_COMMAND_MS : ASIPCI_COMMAND_MS);
}

/* Whoever drove the card before may have left commands running. */
void asipci_mailbox_inherit(struct asipci_card *card)
{
	static const struct asipci_op unknown;
	struct asipci_mailbox *box;
	u8 bytes[3];

	asipci_for_each_mailbox(box, card) {
		asipci_dpram_read(card, ASIPCI_MAILBOX(asipci_mailbox_index(card, box)), bytes,
				  sizeof(bytes));
		memset(box, 0, sizeof(*box));
		if (bytes[0] == ASIPCI_ACK || bytes[0] == ASIPCI_NAK)
			continue;
		box->message.op = asipci_op_find(bytes[0]);
		if (!box->message.op)
			box->message.op = &unknown;
		box->message.circuit = bytes[1] % ASIPCI_DEV_CIRCUITS;
		box->message.params[0] = bytes[2];
		box->inherited = true;
		asipci_mailbox_occupy(box);
	}
	memset(card->mail.chore_due_ns, 0, sizeof(card->mail.chore_due_ns));
}

/* Returns false if the card was lost meanwhile; the mailboxes are then no longer ours to touch. */
static bool asipci_mailbox_move(struct asipci_card *card, unsigned int address, u8 *data,
				size_t len, bool to_card)
{
	unsigned int epoch = card->epoch;
	size_t done, n;

	for (done = 0; done < len; done += n) {
		n = min_t(size_t, len - done, ASIPCI_CHUNK);
		if (to_card)
			asipci_dpram_write(card, address + done, data + done, n);
		else
			asipci_dpram_read(card, address + done, data + done, n);
		asipci_card_yield(card);
		if (card->epoch != epoch)
			return false;
	}
	return true;
}

/* Gives the card the message that the mailbox holds. */
static bool asipci_mailbox_send(struct asipci_card *card, struct asipci_mailbox *box)
{
	unsigned int index = asipci_mailbox_index(card, box), base = ASIPCI_MAILBOX(index);
	struct asipci_message *message = &box->message;
	const struct asipci_op *op = message->op;
	bool own = !box->caller, filling = op->traits & ASIPCI_OPF_WRITES && op->buffer_size;
	struct asipci_dev_owner ignored;

	box->inherited = false;
	asipci_mailbox_occupy(box);
	if (filling && !asipci_mailbox_move(card, ASIPCI_BUFFER(index), message->buffer,
					    asipci_message_buffer_size(message), true))
		return false;

	/* From this check to the command byte the lock is held, so no claim or trip slips between.
	 */
	if (!own && (!box->caller || asipci_command_permit(box->caller, &ignored))) {
		box->busy = false;
		asipci_mailbox_end(card, box->caller, -EAGAIN);
		return card->reachable;
	}
	asipci_command_starting(card, message);
	asipci_dpram_write8(card, base + 1, message->circuit);
	asipci_dpram_write(card, base + 2, message->params, op->params_in);
	/* The card starts on the command byte, so it goes last. */
	asipci_dpram_write8(card, base, op->opcode);
	asipci_mailbox_occupy(box);
	trace_asipci_command_start(card->number, index, op->opcode, message->circuit);
	return true;
}

/* Reads what the card has answered. Returns false if the card was lost meanwhile. */
static bool asipci_mailbox_receive(struct asipci_card *card, struct asipci_mailbox *box)
{
	unsigned int index = asipci_mailbox_index(card, box), base = ASIPCI_MAILBOX(index);
	struct asipci_message *message = &box->message;
	const struct asipci_op *op = message->op;
	/* An answer repeats the address. Ours is kept, since it indexes the driver's tables. */
	size_t skip = op->params_in ? 1 : 0;

	if (message->refused) {
		message->error = asipci_dpram_read8(card, base + 1);
	} else if (!box->inherited) {
		if (op->params_out)
			asipci_dpram_read(card, base + 2 + skip, message->params + skip,
					  op->params_out - skip);
		if (!(op->traits & ASIPCI_OPF_WRITES) &&
		    !asipci_mailbox_move(card, ASIPCI_BUFFER(index), message->buffer,
					 asipci_message_buffer_size(message), false))
			return false;
	}
	/* A dead bus reads as NAK, and the DPRAM of restarted firmware as ACK. */
	return asipci_health_verify(card);
}

/* The firmware may serve one command at a time, so the others' time starts after a slow one. */
static void asipci_mailbox_extend(struct asipci_card *card, u64 now)
{
	u64 most = ASIPCI_MS(ASIPCI_SLOW_COMMAND_MS + ASIPCI_COMMAND_MS);
	u64 wanted = now + ASIPCI_MS(ASIPCI_COMMAND_MS);
	struct asipci_mailbox *box;

	asipci_for_each_mailbox(box, card)
		if (box->busy && !(box->message.op->traits & ASIPCI_OPF_SLOW))
			box->deadline_ns = min(wanted, box->started_ns + most);
}

static void asipci_mailbox_expire(struct asipci_card *card, struct asipci_mailbox *box)
{
	struct asipci_mailbox *other;
	bool all_late = true;

	box->late = true;
	trace_asipci_command_end(card->number, asipci_mailbox_index(card, box),
				 box->message.op->opcode, -ETIMEDOUT,
				 ktime_get_ns() - box->started_ns);
	if (!card->fault)
		dev_warn_ratelimited(card->dev, "no answer to command %02Xh in mailbox %c\n",
				     box->message.op->opcode,
				     'A' + asipci_mailbox_index(card, box));
	asipci_analog_expire(card, box);
	asipci_mailbox_end(card, box->caller, -ETIMEDOUT);

	/* The driver's own commands never leave working firmware silent for this long. */
	asipci_for_each_mailbox(other, card)
		all_late = all_late && other->busy && other->late;
	if (all_late || card->mail.answered_ns <= box->started_ns)
		asipci_health_fail(card, ASIPCI_DEV_FAULT_FIRMWARE_STALLED);
}

/* Returns false if the card was lost meanwhile. */
static bool asipci_mailbox_collect(struct asipci_card *card, struct asipci_mailbox *box)
{
	unsigned int index = asipci_mailbox_index(card, box);
	struct asipci_message *message = &box->message;
	u8 result = asipci_dpram_read8(card, ASIPCI_MAILBOX(index));

	if (result != ASIPCI_ACK && result != ASIPCI_NAK)
		return true;
	message->refused = result == ASIPCI_NAK;
	if (!asipci_mailbox_receive(card, box))
		return false;

	card->mail.answered_ns = ktime_get_ns();
	trace_asipci_command_end(card->number, index, message->op->opcode,
				 message->refused ? 256 + message->error : 0,
				 card->mail.answered_ns - box->started_ns);
	asipci_irq_expect(card, box->started_ns);
	if (box->caller && asipci_analog_merge(message))
		return asipci_mailbox_send(card, box);

	box->busy = false;
	asipci_command_answered(card, box);
	if (box->caller)
		box->caller->message = *message;
	asipci_mailbox_end(card, box->caller, 0);
	if (card->reachable)
		asipci_health_answered(card);
	return card->reachable;
}

/* A command without a buffer leaves A and B to those that need one. */
static struct asipci_mailbox *asipci_mailbox_find(struct asipci_card *card, bool buffered)
{
	int i = buffered ? ASIPCI_BUFFERED_MAILBOXES : ASIPCI_MAILBOXES;

	while (--i >= 0)
		if (!card->mail.box[i].busy)
			return &card->mail.box[i];
	return NULL;
}

static bool asipci_mailbox_blocked(struct asipci_card *card, struct asipci_command *command)
{
	const struct asipci_message *message = &command->message;
	const struct asipci_mailbox *box = card->mail.box;
	bool buffered = message->op->buffer_size;

	/* There is no telling whether a late command will ever end, so it is not waited for long.
	 */
	if (asipci_mailbox_collides(card, message, true) ||
	    (buffered && box[0].busy && box[0].late && box[1].busy && box[1].late)) {
		command->deadline_ns =
			min(command->deadline_ns, ktime_get_ns() + ASIPCI_MS(ASIPCI_COMMAND_MS));
		return true;
	}
	if (message->op->traits & ASIPCI_OPF_ANALOG_OUT &&
	    card->circuit[message->circuit].analog.due & BIT(message->params[0]))
		return true;
	return asipci_mailbox_collides(card, message, false) ||
	       !asipci_mailbox_find(card, buffered);
}

/* The first in the queue that can start. */
static struct asipci_command *asipci_mailbox_choose(struct asipci_card *card)
{
	struct asipci_command *command;

	list_for_each_entry(command, &card->mail.queue, node) {
		if (!asipci_mailbox_blocked(card, command))
			return command;
		/* It needs all mailboxes empty, which would never happen if others could pass. */
		if (command->message.op->opcode == ASIPCI_OP_REFRESH)
			break;
	}
	return NULL;
}

/* Safe values go first, then the driver's chores, then programs. Returns false when done. */
static bool asipci_mailbox_start_next(struct asipci_card *card)
{
	struct asipci_mailbox *box = asipci_mailbox_find(card, false);
	struct asipci_command *command = NULL;
	struct asipci_message message;

	if (!box)
		return false;

	if ((card->fault || !asipci_analog_next(card, &message)) &&
	    !asipci_diag_next(card, &message, asipci_mailbox_find(card, true))) {
		command = asipci_mailbox_choose(card);
		if (!command)
			return false;
		list_del_init(&command->node);
		message = command->message;
	}

	box = asipci_mailbox_find(card, message.op->buffer_size);
	box->message = message;
	box->caller = command;
	return asipci_mailbox_send(card, box);
}

/* "now" is from before the mailboxes were read, so a delay of ours is not blamed on the card. */
static void asipci_mailbox_keep_time(struct asipci_card *card, u64 now)
{
	struct asipci_command *command, *next;
	struct asipci_mailbox *box;

	asipci_for_each_mailbox(box, card)
		if (box->busy && !box->late && now >= box->deadline_ns)
			asipci_mailbox_expire(card, box);
	list_for_each_entry_safe(command, next, &card->mail.queue, node)
		if (now >= command->deadline_ns)
			asipci_mailbox_end(card, command, -ETIMEDOUT);
}

static void asipci_mailbox_plan(struct asipci_card *card)
{
	bool busy = false, hopeful = false;
	struct asipci_mailbox *box;
	unsigned int ms;

	asipci_for_each_mailbox(box, card) {
		busy = busy || box->busy;
		hopeful = hopeful || (box->busy && !box->late);
	}
	if (!busy || card->halted)
		return;

	if (!hopeful)
		ms = ASIPCI_LATE_MS;
	else if (asipci_irq_polling(card) && !card->fault)
		ms = ASIPCI_POLLED_MS;
	else
		ms = ASIPCI_BACKSTOP_MS;
	/* A kick that came while the lock was free must not be put off. */
	queue_delayed_work(card->workqueue, &card->mail.work, msecs_to_jiffies(ms));
}

void asipci_mailbox_work(struct work_struct *work)
{
	struct asipci_card *card = container_of(work, struct asipci_card, mail.work.work);
	struct asipci_mailbox *box;
	u64 now;

	mutex_lock(&card->lock);
	if (!card->reachable)
		goto out;

	now = ktime_get_ns();
	asipci_for_each_mailbox(box, card)
		if (box->busy && !box->late && box->message.op->traits & ASIPCI_OPF_SLOW)
			asipci_mailbox_extend(card, now);
	asipci_for_each_mailbox(box, card)
		if (box->busy && !asipci_mailbox_collect(card, box))
			goto out;
	asipci_mailbox_keep_time(card, now);
	while (card->reachable && asipci_mailbox_start_next(card))
		;
	asipci_mailbox_plan(card);
out:
	mutex_unlock(&card->lock);
}
