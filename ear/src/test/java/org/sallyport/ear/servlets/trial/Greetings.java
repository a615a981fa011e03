package org.sallyport.ear.servlets.trial;

import jakarta.ejb.Singleton;

/** An EJB of the trial application. */
@Singleton
public class Greetings {
  public String word() {
    return "ejb";
  }
}
