package org.sallyport.state.testing;

import java.util.stream.Stream;

/** The kinds of database. */
public enum Engine {
  H2,
  POSTGRES;

  /**
   * The quick tests leave PostgreSQL out, since it would double the time of the database's tests.
   */
  public boolean isUnderTest() {
    return this == H2 || !Boolean.getBoolean("without-postgres");
  }

  static Stream<Engine> underTest() {
    return Stream.of(values()).filter(Engine::isUnderTest);
  }
}
