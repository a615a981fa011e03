-- The lease of each P-CSCF pair. epoch counts the takeovers, and beat the holder's renewals.
CREATE TABLE pair_lease (
  address VARCHAR(45) PRIMARY KEY,
  epoch   BIGINT NOT NULL,
  holder  VARCHAR(45) NOT NULL,
  beat    BIGINT NOT NULL,
  state   VARCHAR(16) NOT NULL
);

-- The node that could take over. The times are those of the database's clock.
CREATE TABLE pair_standby (
  address     VARCHAR(45) PRIMARY KEY,
  node        VARCHAR(45) NOT NULL,
  reported_ms BIGINT NOT NULL,
  followed_ms BIGINT NOT NULL
);

-- For the current SA set of each phone of a pair: the epoch in which it was made, and the highest
-- sequence numbers that it has accepted at port_ps and port_pc.
CREATE TABLE replay_window (
  node        VARCHAR(45) NOT NULL,
  impi        VARCHAR(253) NOT NULL,
  instance    VARCHAR(255) NOT NULL,
  spi_ps      BIGINT NOT NULL,
  first_epoch BIGINT NOT NULL,
  edge_ps     BIGINT NOT NULL,
  edge_pc     BIGINT NOT NULL,
  PRIMARY KEY (node, impi, instance),
  FOREIGN KEY (node, impi, instance) REFERENCES sa_phone (node, impi, instance) ON DELETE CASCADE
);
