-- A private identity may have several contacts. instance tells them apart, and is empty for the
-- plain one, which every row so far is. The tables are made anew, since H2 and PostgreSQL name the
-- old keys differently.

CREATE TABLE new_sa_phone (
    node VARCHAR(45) NOT NULL,
    impi VARCHAR(253) NOT NULL,
    instance VARCHAR(255) DEFAULT '' NOT NULL,
    flow VARCHAR(64) NOT NULL,
    sealed_dialog_key BYTEA NOT NULL,
    transport VARCHAR(8) NOT NULL,
    registered VARCHAR(255),
    associated VARCHAR(32768),
    service_route VARCHAR(32768),
    grant_expires_ms BIGINT,
    ue_address VARCHAR(45),
    port_uc INTEGER,
    port_us INTEGER,
    spi_uc BIGINT,
    spi_us BIGINT,
    pcscf_address VARCHAR(45),
    port_pc INTEGER,
    port_ps INTEGER,
    spi_pc BIGINT,
    spi_ps BIGINT,
    transform VARCHAR(64),
    ipsec_mode VARCHAR(16),
    port_uenc INTEGER,
    sealed_keys BYTEA,
    state VARCHAR(16),
    expires_ms BIGINT,
    CONSTRAINT sa_phone_key PRIMARY KEY (node, impi, instance)
);
INSERT INTO new_sa_phone (
    node, impi, flow, sealed_dialog_key, transport, registered, associated, service_route,
    grant_expires_ms, ue_address, port_uc, port_us, spi_uc, spi_us, pcscf_address, port_pc,
    port_ps, spi_pc, spi_ps, transform, ipsec_mode, port_uenc, sealed_keys, state, expires_ms)
SELECT
    node, impi, flow, sealed_dialog_key, transport, registered, associated, service_route,
    grant_expires_ms, ue_address, port_uc, port_us, spi_uc, spi_us, pcscf_address, port_pc,
    port_ps, spi_pc, spi_ps, transform, ipsec_mode, port_uenc, sealed_keys, state, expires_ms
FROM sa_phone;

CREATE TABLE new_further_sa_grant (
    node VARCHAR(45) NOT NULL,
    impi VARCHAR(253) NOT NULL,
    instance VARCHAR(255) DEFAULT '' NOT NULL,
    place INTEGER NOT NULL,
    registered VARCHAR(255) NOT NULL,
    associated VARCHAR(32768) NOT NULL,
    service_route VARCHAR(32768) NOT NULL,
    expires_ms BIGINT NOT NULL,
    CONSTRAINT further_sa_grant_key PRIMARY KEY (node, impi, instance, place),
    FOREIGN KEY (node, impi, instance) REFERENCES new_sa_phone (node, impi, instance) ON DELETE CASCADE
);
INSERT INTO new_further_sa_grant (
    node, impi, place, registered, associated, service_route, expires_ms)
SELECT
    node, impi, place, registered, associated, service_route, expires_ms
FROM further_sa_grant;

CREATE TABLE new_further_sa_set (
    node VARCHAR(45) NOT NULL,
    impi VARCHAR(253) NOT NULL,
    instance VARCHAR(255) DEFAULT '' NOT NULL,
    place INTEGER NOT NULL,
    ue_address VARCHAR(45) NOT NULL,
    port_uc INTEGER NOT NULL,
    port_us INTEGER NOT NULL,
    spi_uc BIGINT NOT NULL,
    spi_us BIGINT NOT NULL,
    pcscf_address VARCHAR(45) NOT NULL,
    port_pc INTEGER NOT NULL,
    port_ps INTEGER NOT NULL,
    spi_pc BIGINT NOT NULL,
    spi_ps BIGINT NOT NULL,
    transform VARCHAR(64) NOT NULL,
    ipsec_mode VARCHAR(16) NOT NULL,
    port_uenc INTEGER,
    sealed_keys BYTEA NOT NULL,
    state VARCHAR(16) NOT NULL,
    expires_ms BIGINT NOT NULL,
    CONSTRAINT further_sa_set_key PRIMARY KEY (node, impi, instance, place),
    FOREIGN KEY (node, impi, instance) REFERENCES new_sa_phone (node, impi, instance) ON DELETE CASCADE
);
INSERT INTO new_further_sa_set (
    node, impi, place, ue_address, port_uc, port_us, spi_uc, spi_us, pcscf_address, port_pc,
    port_ps, spi_pc, spi_ps, transform, ipsec_mode, port_uenc, sealed_keys, state, expires_ms)
SELECT
    node, impi, place, ue_address, port_uc, port_us, spi_uc, spi_us, pcscf_address, port_pc,
    port_ps, spi_pc, spi_ps, transform, ipsec_mode, port_uenc, sealed_keys, state, expires_ms
FROM further_sa_set;

CREATE TABLE new_association (
    node VARCHAR(45) NOT NULL,
    impi VARCHAR(253) NOT NULL,
    instance VARCHAR(255) DEFAULT '' NOT NULL,
    flow VARCHAR(64) NOT NULL,
    sealed_dialog_key BYTEA NOT NULL,
    transport VARCHAR(8) NOT NULL,
    mechanism VARCHAR(16) NOT NULL,
    ue_address VARCHAR(45) NOT NULL,
    ue_port INTEGER NOT NULL,
    pcscf_address VARCHAR(45) NOT NULL,
    pcscf_port INTEGER NOT NULL,
    registered VARCHAR(255),
    associated VARCHAR(32768),
    service_route VARCHAR(32768),
    grant_expires_ms BIGINT,
    CONSTRAINT association_key PRIMARY KEY (node, impi, instance)
);
INSERT INTO new_association (
    node, impi, flow, sealed_dialog_key, transport, mechanism, ue_address, ue_port,
    pcscf_address, pcscf_port, registered, associated, service_route, grant_expires_ms)
SELECT
    node, impi, flow, sealed_dialog_key, transport, mechanism, ue_address, ue_port,
    pcscf_address, pcscf_port, registered, associated, service_route, grant_expires_ms
FROM association;

CREATE TABLE new_further_association_grant (
    node VARCHAR(45) NOT NULL,
    impi VARCHAR(253) NOT NULL,
    instance VARCHAR(255) DEFAULT '' NOT NULL,
    place INTEGER NOT NULL,
    registered VARCHAR(255) NOT NULL,
    associated VARCHAR(32768) NOT NULL,
    service_route VARCHAR(32768) NOT NULL,
    expires_ms BIGINT NOT NULL,
    CONSTRAINT further_association_grant_key PRIMARY KEY (node, impi, instance, place),
    FOREIGN KEY (node, impi, instance) REFERENCES new_association (node, impi, instance) ON DELETE CASCADE
);
INSERT INTO new_further_association_grant (
    node, impi, place, registered, associated, service_route, expires_ms)
SELECT
    node, impi, place, registered, associated, service_route, expires_ms
FROM further_association_grant;

CREATE TABLE new_registration (
    impi VARCHAR(253) NOT NULL,
    instance VARCHAR(255) DEFAULT '' NOT NULL,
    mechanism VARCHAR(16) NOT NULL,
    nonce VARCHAR(255) NOT NULL,
    bearer VARCHAR(49),
    spent BOOLEAN NOT NULL,
    path VARCHAR(32768) NOT NULL,
    revision BIGINT DEFAULT 0 NOT NULL,
    registered VARCHAR(255),
    identities VARCHAR(32768),
    barred VARCHAR(32768),
    criteria VARCHAR(4194304),
    contact VARCHAR(32768),
    call_id VARCHAR(32768),
    cseq BIGINT,
    expires_ms BIGINT,
    CONSTRAINT registration_key PRIMARY KEY (impi, instance)
);
INSERT INTO new_registration (
    impi, mechanism, nonce, bearer, spent, path, revision, registered, identities, barred,
    criteria, contact, call_id, cseq, expires_ms)
SELECT
    impi, mechanism, nonce, bearer, spent, path, revision, registered, identities, barred,
    criteria, contact, call_id, cseq, expires_ms
FROM registration;

CREATE TABLE new_further_binding (
    impi VARCHAR(253) NOT NULL,
    instance VARCHAR(255) DEFAULT '' NOT NULL,
    place INTEGER NOT NULL,
    registered VARCHAR(255) NOT NULL,
    identities VARCHAR(32768) NOT NULL,
    barred VARCHAR(32768) NOT NULL,
    criteria VARCHAR(4194304) NOT NULL,
    contact VARCHAR(32768) NOT NULL,
    call_id VARCHAR(32768) NOT NULL,
    cseq BIGINT NOT NULL,
    expires_ms BIGINT NOT NULL,
    CONSTRAINT further_binding_key PRIMARY KEY (impi, instance, place),
    FOREIGN KEY (impi, instance) REFERENCES new_registration (impi, instance) ON DELETE CASCADE
);
INSERT INTO new_further_binding (
    impi, place, registered, identities, barred, criteria, contact, call_id, cseq, expires_ms)
SELECT
    impi, place, registered, identities, barred, criteria, contact, call_id, cseq, expires_ms
FROM further_binding;

CREATE TABLE new_subscription (
    impi VARCHAR(253) NOT NULL,
    instance VARCHAR(255) DEFAULT '' NOT NULL,
    place INTEGER NOT NULL,
    call_id VARCHAR(32768) NOT NULL,
    notifier VARCHAR(32768) NOT NULL,
    subscriber VARCHAR(32768) NOT NULL,
    target VARCHAR(32768) NOT NULL,
    route VARCHAR(32768) NOT NULL,
    event VARCHAR(32768) NOT NULL,
    version BIGINT NOT NULL,
    expires_ms BIGINT NOT NULL,
    CONSTRAINT subscription_key PRIMARY KEY (impi, instance, place),
    FOREIGN KEY (impi, instance) REFERENCES new_registration (impi, instance) ON DELETE CASCADE
);
INSERT INTO new_subscription (
    impi, place, call_id, notifier, subscriber, target, route, event, version, expires_ms)
SELECT
    impi, place, call_id, notifier, subscriber, target, route, event, version, expires_ms
FROM subscription;

DROP TABLE subscription;
DROP TABLE further_binding;
DROP TABLE registration;
DROP TABLE further_association_grant;
DROP TABLE association;
DROP TABLE further_sa_set;
DROP TABLE further_sa_grant;
DROP TABLE sa_phone;

ALTER TABLE new_sa_phone RENAME TO sa_phone;
ALTER TABLE new_further_sa_grant RENAME TO further_sa_grant;
ALTER TABLE new_further_sa_set RENAME TO further_sa_set;
ALTER TABLE new_association RENAME TO association;
ALTER TABLE new_further_association_grant RENAME TO further_association_grant;
ALTER TABLE new_registration RENAME TO registration;
ALTER TABLE new_further_binding RENAME TO further_binding;
ALTER TABLE new_subscription RENAME TO subscription;

-- Several SIMs may share a number. The column is replaced, since that drops its unnamed constraint.
ALTER TABLE subscriber ADD COLUMN shared_msisdn VARCHAR(15);
UPDATE subscriber SET shared_msisdn = msisdn;
ALTER TABLE subscriber DROP COLUMN msisdn;
ALTER TABLE subscriber RENAME COLUMN shared_msisdn TO msisdn;
CREATE INDEX subscriber_msisdn ON subscriber (msisdn);

-- An account with which the S-CSCF answers a next hop's challenge.
CREATE TABLE trunk_credential (
    name VARCHAR(64) NOT NULL PRIMARY KEY,
    user_name VARCHAR(255) NOT NULL,
    sealed_password BYTEA NOT NULL
);
