// Sends orders, and tallies reports.
#include "tests/runtime/node/remote.h"

Remote remote_connect(Rig *rig, size_t process) {
    Remote self = {.rig = rig, .socket = rig_client(rig, ZMQ_DEALER, &rig->keys[RIG_DAEMON], process)};
    self.session = rig->socket_count;
    rig_connect(rig, self.socket, process);
    return self;
}

void remote_send(Remote *self, Order order) {
    order.fingerprint = order.fingerprint ? order.fingerprint : SAMPLE_FINGERPRINT;
    order.session = self->session;
    order.number = ++self->number;
    self->batch.standing = STANDING_ATTACHED;
    RecordWriter writer = {0};
    order_encode(&order, &writer);
    assert_true(transport_send_records(self->socket, &writer));
    record_writer_release(&writer);
}

bool remote_receive(Remote *self) {
    int32_t view[OWN_COUNT + 1], own[OWN_COUNT];
    Stamp heard[2];
    Report report = {.view = view, .own = own, .heard = heard};
    zmq_msg_t frame;
    zmq_msg_init(&frame);
    while (transport_receive(self->socket, &frame)) {
        RecordReader reader = {.bytes = zmq_msg_data(&frame), .size = zmq_msg_size(&frame)};
        assert_true(batch_decode(&self->batch, &reader));
        while (!record_reader_is_done(&reader)) {
            assert_true(report_decode(&report, (ReportShape){OWN_COUNT + 1, OWN_COUNT, 2}, &reader));
            self->reports[report.kind]++;
        }
    }
    zmq_msg_close(&frame);
    return self->batch.standing != STANDING_ATTACHED || self->batch.answered == self->number;
}

Standing remote_order(Remote *self, Order order) {
    remote_send(self, order);
    RIG_AWAIT(self->rig, remote_receive(self));
    return self->batch.standing;
}
