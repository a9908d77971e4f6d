// SPDX-License-Identifier: GPL-2.0-only
/* Mailbox commands as programs see them: who may issue one, the wait, and what follows from it. */
#include <linux/jiffies.h>

#include "internal.h"

/* The longest wait for a mailbox. */
#define ASIPCI_QUEUE_MS 30000
/* The mailbox service ends every command long before this. */
#define ASIPCI_GIVE_UP_MS 60000

static int asipci_command_permit_plc(const struct asipci_command *command,
				     struct asipci_dev_owner *conflict)
{
	struct asipci_card *card = command->handle->card;

	if (!(command->message.params[0] & ASIPCI_PLC_START) || card->plc_running)
		return 0;
	asipci_watchdog_check(card, false);
	if (card->watchdog.tripped)
		return -ETIME;
	return asipci_claim_permit_card(command->handle, command->flags, conflict);
}

/* A new offline slave that is missing or wrong already stops its circuit at once (8.3). */
static bool asipci_command_disturbs(struct asipci_circuit *circuit,
				    const struct asipci_message *message)
{
	if (message->op->opcode != ASIPCI_OP_WRITE_LOS)
		return message->op->traits & ASIPCI_OPF_DISTURBS;

	asipci_scan_refresh(circuit, false);
	return !(circuit->lists.flags & (ASIPCI_DEV_EC_CONFIG_MODE | ASIPCI_DEV_EC_OFFLINE)) &&
	       asipci_list_unpack(message->params) & asipci_scan_wrong(&circuit->lists);
}

/* Asked when the command arrives, and again at the moment that the card gets it. */
int asipci_command_permit(const struct asipci_command *command, struct asipci_dev_owner *conflict)
{
	const struct asipci_message *message = &command->message;
	struct asipci_handle *handle = command->handle;
	struct asipci_circuit *circuit = &handle->card->circuit[message->circuit];
	const struct asipci_op *op = message->op;
	int ret = asipci_card_error(handle->card);

	if (ret)
		return ret;

	if (message->channels) {
		ret = asipci_outputs_permit(handle);
		if (ret)
			return ret;
		return asipci_claim_permit(handle, circuit, BIT_ULL(message->params[0]),
					   command->flags, conflict);
	}
	if (!(op->traits & ASIPCI_OPF_WRITES) || !(op->traits & ASIPCI_OPF_CONFIG))
		return 0;

	ret = asipci_lock_permit(handle, conflict);
	if (ret)
		return ret;
	if (op->opcode == ASIPCI_OP_WRITE_PLC_FLAGS)
		return asipci_command_permit_plc(command, conflict);
	/* Only the way into protected mode leads through the offline phase. */
	if (op->opcode == ASIPCI_OP_SET_MODE && message->params[0])
		return 0;
	if (!(command->flags & ASIPCI_DEV_FORCE) && asipci_command_disturbs(circuit, message))
		ret = asipci_claim_permit(handle, circuit, ASIPCI_SLAVES, 0, conflict);
	return ret ? ret : asipci_card_error(handle->card);
}

static bool asipci_command_ended(struct asipci_command *command)
{
	return READ_ONCE(command->status) != -EINPROGRESS;
}

static int asipci_command_wait(struct asipci_card *card, struct asipci_command *command)
{
	long limit = msecs_to_jiffies(ASIPCI_GIVE_UP_MS);
	long ret;

	mutex_unlock(&card->lock);
	ret = wait_event_interruptible_timeout(card->slow_wait, asipci_command_ended(command),
					       limit);
	mutex_lock(&card->lock);

	/* The card has it, so restarting the system call would run it twice. */
	if (ret < 0 && list_empty(&command->node)) {
		mutex_unlock(&card->lock);
		ret = wait_event_killable_timeout(card->slow_wait, asipci_command_ended(command),
						  limit);
		mutex_lock(&card->lock);
	}

	if (asipci_command_ended(command))
		return command->status;
	asipci_mailbox_withdraw(card, command);
	return ret < 0 ? -ERESTARTSYS : -ETIMEDOUT;
}

/* Queues a command, and waits for its end. */
int asipci_command_run(struct asipci_command *command, struct asipci_dev_owner *conflict)
{
	struct asipci_handle *handle = command->handle;
	struct asipci_card *card = handle->card;
	int ret;

	mutex_unlock(&card->lock);
	ret = mutex_lock_interruptible(&handle->command_lock);
	mutex_lock(&card->lock);
	if (ret)
		return -ERESTARTSYS;

	command->deadline_ns = ktime_get_ns() + ASIPCI_MS(ASIPCI_QUEUE_MS);
	/* A refusal at the last moment comes back as -EAGAIN, to be put in the caller's terms here.
	 */
	do {
		ret = asipci_command_permit(command, conflict);
		if (ret)
			break;
		command->status = -EINPROGRESS;
		list_add_tail(&command->node, &card->mail.queue);
		asipci_mailbox_kick(card);
		ret = asipci_command_wait(card, command);
	} while (ret == -EAGAIN);

	mutex_unlock(&handle->command_lock);
	return ret;
}

void asipci_command_starting(struct asipci_card *card, struct asipci_message *message)
{
	if (message->op->opcode == ASIPCI_OP_WRITE_PLC_FLAGS)
		card->plc_may_run = true;
	else if (message->op->opcode == ASIPCI_OP_WRITE_ANALOG_OUT && message->channels)
		asipci_analog_start(card, message);
}

static void asipci_command_learn_plc(struct asipci_card *card, const struct asipci_mailbox *box)
{
	const struct asipci_message *message = &box->message;
	bool started = !message->refused && message->params[0] & ASIPCI_PLC_START;

	if (message->refused && message->error != ASIPCI_ERROR_NOT_IMPLEMENTED)
		return;
	/* The answer may date from before a change of the flags. */
	if (box->started_ns < card->plc_flags_ns ||
	    asipci_mailbox_has(card, ASIPCI_OP_WRITE_PLC_FLAGS))
		return;
	if (started == card->plc_may_run)
		return;

	card->plc_may_run = true;
	asipci_outputs_check_plc(card);
	card->plc_may_run = started || card->plc_running;
}

/* Runs for every answer, also one that comes late or whose caller has died. */
void asipci_command_answered(struct asipci_card *card, const struct asipci_mailbox *box)
{
	const struct asipci_op *op = box->message.op;
	struct asipci_circuit *circuit = &card->circuit[box->message.circuit];

	if (box->inherited) {
		asipci_health_check(card);
		return;
	}

	switch (op->opcode) {
	case ASIPCI_OP_WRITE_ANALOG_OUT:
		asipci_analog_finish(card, box);
		break;
	case ASIPCI_OP_WRITE_PLC_FLAGS:
		card->plc_flags_ns = ktime_get_ns();
		card->mail.chore_due_ns[ASIPCI_CHORE_PLC_STATUS] = 0;
		asipci_outputs_check_plc(card);
		break;
	case ASIPCI_OP_READ_PLC_STATUS:
		asipci_command_learn_plc(card, box);
		asipci_diag_finish(card, box);
		break;
	case ASIPCI_OP_TAKE_LCS:
	case ASIPCI_OP_TAKE_COUNTERS:
		asipci_diag_finish(card, box);
		break;
	case ASIPCI_OP_REFRESH:
		asipci_irq_write_sources(card);
		asipci_health_check(card);
		break;
	default:
		if (op->traits & ASIPCI_OPF_WRITES && op->traits & ASIPCI_OPF_CONFIG)
			asipci_scan_refresh(circuit, true);
	}
}

int asipci_command_request(struct asipci_handle *handle, struct asipci_dev_command *arg)
{
	struct asipci_command command = { .handle = handle, .flags = arg->flags };
	struct asipci_message *message = &command.message;
	int ret;

	message->op = asipci_op_find(arg->opcode);
	if (!message->op || message->op->traits & ASIPCI_OPF_PRIVATE)
		return -EINVAL;
	message->circuit = arg->circuit;
	memcpy(message->params, arg->params, sizeof(message->params));
	memcpy(message->buffer, arg->buffer, sizeof(message->buffer));
	if (!asipci_message_valid(message))
		return -EINVAL;
	if (message->op->traits & ASIPCI_OPF_WRITES && !handle->writable)
		return -EBADF;

	ret = asipci_command_run(&command, &arg->conflict);
	if (ret)
		return ret;
	arg->refused = message->refused;
	arg->error = message->error;
	memcpy(arg->params, message->params, sizeof(arg->params));
	memcpy(arg->buffer, message->buffer, sizeof(arg->buffer));
	return 0;
}
