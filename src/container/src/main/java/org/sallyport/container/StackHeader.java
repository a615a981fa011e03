package org.sallyport.container;

import gov.nist.javax.sip.header.SIPHeader;
import gov.nist.javax.sip.parser.CSeqParser;
import gov.nist.javax.sip.parser.CallIDParser;
import gov.nist.javax.sip.parser.ContactParser;
import gov.nist.javax.sip.parser.ContentTypeParser;
import gov.nist.javax.sip.parser.EventParser;
import gov.nist.javax.sip.parser.ExpiresParser;
import gov.nist.javax.sip.parser.FromParser;
import gov.nist.javax.sip.parser.HeaderParser;
import gov.nist.javax.sip.parser.MaxForwardsParser;
import gov.nist.javax.sip.parser.RAckParser;
import gov.nist.javax.sip.parser.RSeqParser;
import gov.nist.javax.sip.parser.RecordRouteParser;
import gov.nist.javax.sip.parser.RouteParser;
import gov.nist.javax.sip.parser.SubscriptionStateParser;
import gov.nist.javax.sip.parser.ToParser;
import gov.nist.javax.sip.parser.extensions.JoinParser;
import gov.nist.javax.sip.parser.extensions.ReplacesParser;
import java.text.ParseException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sallyport.sip.message.HeaderField;

/**
 * A header that the stack itself reads. The rest pass as text, so that nothing respells or refuses
 * what a phone wrote.
 *
 * @param isSingle whether a second one makes the message malformed
 */
record StackHeader(String name, boolean isSingle, Function<String, HeaderParser> parser) {
  private static final String MAX_EXPIRES = Integer.toString(Integer.MAX_VALUE);
  static final StackHeader ROUTE = new StackHeader("Route", false, RouteParser::new);
  private static final StackHeader[] ALL = {
    new StackHeader("From", true, FromParser::new),
    new StackHeader("To", true, ToParser::new),
    new StackHeader("Call-ID", true, CallIDParser::new),
    new StackHeader("CSeq", true, CSeqParser::new),
    new StackHeader("Max-Forwards", true, MaxForwardsParser::new),
    new StackHeader("Content-Type", true, ContentTypeParser::new),
    new StackHeader("Expires", true, ExpiresParser::new),
    new StackHeader("Event", true, EventParser::new),
    ROUTE,
    new StackHeader("Record-Route", false, RecordRouteParser::new),
    new StackHeader("Contact", false, ContactParser::new),
    new StackHeader("Subscription-State", false, SubscriptionStateParser::new),
    new StackHeader("RSeq", false, RSeqParser::new),
    new StackHeader("RAck", false, RAckParser::new),
    new StackHeader("Join", false, JoinParser::new),
    new StackHeader("Replaces", false, ReplacesParser::new)
  };

  static @Nullable StackHeader of(HeaderField field) {
    for (StackHeader header : ALL) {
      if (field.is(header.name)) {
        return header;
      }
    }
    return null;
  }

  SIPHeader parse(String value) throws ParseException {
    // RFC 3261 20.19 allows 2^32 - 1 seconds, and JAIN-SIP half of that.
    boolean huge = name.equals("Expires") && value.length() > 9 && value.matches("[1-9][0-9]{9,}");
    try {
      return parser.apply(name + ": " + (huge ? MAX_EXPIRES : value) + "\n").parse();
    } catch (ParseException | RuntimeException e) {
      throw new ParseException("its " + name + " cannot be read", 0);
    }
  }
}
