package org.sallyport.management;

import jakarta.ws.rs.BadRequestException;

/** Reads a number in a query. JAX-RS would answer a bad one with 404. */
public final class QueryNumber {
  private QueryNumber() {}

  public static int of(String name, String text, int least, int most) {
    long value = text.matches("[0-9]{1,10}") ? Long.parseLong(text) : -1;
    if (value < least || value > most) {
      throw new BadRequestException(
          "The " + name + " must be a number from " + least + " to " + most + ".");
    }
    return (int) value;
  }
}
