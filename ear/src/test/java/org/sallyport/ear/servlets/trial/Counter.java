package org.sallyport.ear.servlets.trial;

import jakarta.enterprise.context.ApplicationScoped;

/** A CDI bean of the trial application. */
@ApplicationScoped
public class Counter {
  private int count;

  public int next() {
    return ++count;
  }
}
