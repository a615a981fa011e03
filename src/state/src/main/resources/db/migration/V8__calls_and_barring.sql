-- An answered call that is in progress, or else the record of a call that has ended.
-- node is the P-CSCF's core address, or empty outside a cluster.
CREATE TABLE call_record (
  call_key             VARCHAR(64) NOT NULL PRIMARY KEY,
  node                 VARCHAR(45) NOT NULL,
  call_id              VARCHAR(512) NOT NULL,
  caller_identity      VARCHAR(512) NOT NULL,
  caller_impi          VARCHAR(253),
  caller_address       VARCHAR(45),
  caller_bearer        VARCHAR(32) NOT NULL,
  caller_bearer_detail VARCHAR(512) NOT NULL,
  callee_identity      VARCHAR(512) NOT NULL,
  callee_impi          VARCHAR(253),
  callee_address       VARCHAR(45),
  callee_bearer        VARCHAR(32) NOT NULL,
  callee_bearer_detail VARCHAR(512) NOT NULL,
  dialled              VARCHAR(512) NOT NULL,
  destination          VARCHAR(512) NOT NULL,
  next_hop             VARCHAR(512) NOT NULL,
  emergency            BOOLEAN NOT NULL,
  started_ms           BIGINT NOT NULL,
  alerted              BOOLEAN NOT NULL,
  answered_ms          BIGINT,
  status               INTEGER NOT NULL,
  ended_ms             BIGINT,
  ended_by             VARCHAR(8),
  end_cause            VARCHAR(32),
  end_detail           VARCHAR(512)
);
CREATE INDEX call_record_ended ON call_record (ended_ms, call_key);
CREATE INDEX call_record_caller ON call_record (caller_impi, ended_ms);
CREATE INDEX call_record_callee ON call_record (callee_impi, ended_ms);

-- A phone's dialog, while its call is in progress. The wide columns hold whatever a SIP message can.
CREATE TABLE call_leg (
  call_key      VARCHAR(64) NOT NULL REFERENCES call_record (call_key) ON DELETE CASCADE,
  place         INTEGER NOT NULL,
  side          VARCHAR(8) NOT NULL,
  flow          VARCHAR(512) NOT NULL,
  call_id       VARCHAR(262144) NOT NULL,
  ue_address    VARCHAR(262144) NOT NULL,
  ue_target     VARCHAR(262144) NOT NULL,
  ue_cseq       BIGINT NOT NULL,
  far_address   VARCHAR(262144) NOT NULL,
  far_target    VARCHAR(262144) NOT NULL,
  far_cseq      BIGINT NOT NULL,
  route         VARCHAR(262144) NOT NULL,
  session_key   VARCHAR(24) NOT NULL,
  refresh_by_ms BIGINT,
  PRIMARY KEY (call_key, place)
);

-- A session at a PCRF or a PCF. watches is the flow token of a registration, and null for a call's.
CREATE TABLE policy_session (
  session_key VARCHAR(24) NOT NULL PRIMARY KEY,
  node        VARCHAR(45) NOT NULL,
  via         VARCHAR(8) NOT NULL,
  handle      VARCHAR(2048) NOT NULL,
  impi        VARCHAR(253),
  ue_address  VARCHAR(45) NOT NULL,
  watches     VARCHAR(64)
);

-- A barred subscriber keeps its keys, and is refused.
ALTER TABLE subscriber ADD COLUMN barred BOOLEAN DEFAULT FALSE NOT NULL;
