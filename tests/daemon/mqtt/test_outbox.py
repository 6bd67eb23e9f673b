from lcdd.mqtt.outbox import MAX_WAITING_EVENTS, Outbox, Publication


def test_only_the_newest_state_is_sent_and_only_once():
    outbox = Outbox()
    assert [outbox.set_state("a", value) for value in (1, 2, 2)] == [True, True, False]
    assert outbox.take() == [Publication("a", b"2", retain=True)]
    assert outbox.take() == []


def test_a_new_connection_gets_states_again_but_no_old_events():
    outbox = Outbox()
    outbox.open()
    outbox.set_state("a", 1)
    outbox.set_state("gone", 1)
    outbox.clear_state("gone")
    assert [message.payload for message in outbox.take()] == [b"1", b""]
    outbox.post_event("key", "unsent")
    outbox.close()
    outbox.post_event("key", "while away")
    outbox.open()
    assert outbox.take() == [Publication("a", b"1", retain=True)]
    assert outbox.dropped == 2


def test_events_are_bounded():
    outbox = Outbox()
    outbox.open()
    for number in range(MAX_WAITING_EVENTS + 5):
        outbox.post_event("error", number)
    assert [int(message.payload) for message in outbox.take()] == list(range(MAX_WAITING_EVENTS))
    assert outbox.dropped == 5
