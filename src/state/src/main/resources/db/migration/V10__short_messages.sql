-- A TPDU for a phone. next_try_ms is null once it is delivered or given up.
CREATE TABLE short_message (
    id BIGINT NOT NULL PRIMARY KEY,
    sender VARCHAR(32) NOT NULL,
    recipient VARCHAR(32) NOT NULL,
    dialled VARCHAR(32) NOT NULL,
    sender_reference INTEGER NOT NULL,
    submitted_ms BIGINT NOT NULL,
    valid_until_ms BIGINT NOT NULL,
    sealed_tpdu BYTEA NOT NULL,
    state VARCHAR(16) NOT NULL,
    attempts INTEGER NOT NULL,
    next_try_ms BIGINT,
    ended_ms BIGINT,
    call_id VARCHAR(255) NOT NULL,
    detail VARCHAR(255) NOT NULL
);
CREATE INDEX short_message_recipient ON short_message (recipient, next_try_ms);
CREATE INDEX short_message_sender ON short_message (sender, id);
CREATE INDEX short_message_due ON short_message (next_try_ms);
