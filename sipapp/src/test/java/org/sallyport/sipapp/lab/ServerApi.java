package org.sallyport.sipapp.lab;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.sallyport.api.Call;
import org.sallyport.api.CriteriaListing;
import org.sallyport.api.Imported;
import org.sallyport.api.SaListing;
import org.sallyport.api.Sms;
import org.sallyport.api.Status;
import org.sallyport.api.Subscriber;
import org.sallyport.api.Why;

/** The calls of the management API that both forms of the lab answer. */
public interface ServerApi {
  Status status();

  SaListing sas();

  SaListing sas(String who);

  List<Subscriber> subscribers();

  Imported importSubscribers(byte[] file);

  byte[] exportSubscribers(boolean withKeys);

  void removeSubscriber(String who);

  void setBarred(String who, boolean barred);

  List<Call> calls();

  List<Call> endCalls(String who);

  List<Call> callRecords(Instant since, String after);

  void deregister(String who);

  void reauthenticate(String who);

  CriteriaListing.PushResult setCriteria(Optional<String> who, byte[] file);

  void removeCriteria(Optional<String> who);

  List<Sms> sms(String who, boolean withText);

  void setCredentials(String name, String user, String password);

  Why why(String who);

  byte[] trace(String who);
}
