package org.sallyport.sip.message;

/** One header line, unfolded, under its full name. */
public record HeaderField(String name, String value) {
  public HeaderField {
    if (value.indexOf('\r') >= 0 || value.indexOf('\n') >= 0) {
      throw new IllegalArgumentException("the value of " + name + " holds a line break");
    }
  }

  public boolean is(String wanted) {
    return name.equalsIgnoreCase(wanted);
  }

  public static boolean isAmong(String name, String... names) {
    for (String each : names) {
      if (each.equalsIgnoreCase(name)) {
        return true;
      }
    }
    return false;
  }
}
