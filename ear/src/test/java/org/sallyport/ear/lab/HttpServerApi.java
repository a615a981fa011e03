package org.sallyport.ear.lab;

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
import org.sallyport.cli.api.ManagementApi;
import org.sallyport.sipapp.lab.ServerApi;

/** The deployed server, asked as the commands ask it. */
record HttpServerApi(ManagementApi http) implements ServerApi {
  @Override
  public Status status() {
    return http.status();
  }

  @Override
  public SaListing sas() {
    return http.sas();
  }

  @Override
  public SaListing sas(String who) {
    return http.sas(who);
  }

  @Override
  public List<Subscriber> subscribers() {
    return http.subscribers();
  }

  @Override
  public Imported importSubscribers(byte[] file) {
    return http.importSubscribers(file);
  }

  @Override
  public byte[] exportSubscribers(boolean withKeys) {
    return http.exportSubscribers(withKeys);
  }

  @Override
  public void removeSubscriber(String who) {
    http.removeSubscriber(who);
  }

  @Override
  public void setBarred(String who, boolean barred) {
    http.setBarred(who, barred);
  }

  @Override
  public List<Call> calls() {
    return http.calls();
  }

  @Override
  public List<Call> endCalls(String who) {
    return http.endCalls(who);
  }

  @Override
  public List<Call> callRecords(Instant since, String after) {
    return http.callRecords(since, after);
  }

  @Override
  public void deregister(String who) {
    http.deregister(who);
  }

  @Override
  public void reauthenticate(String who) {
    http.reauthenticate(who);
  }

  @Override
  public CriteriaListing.PushResult setCriteria(Optional<String> who, byte[] file) {
    return http.setCriteria(who, file);
  }

  @Override
  public void removeCriteria(Optional<String> who) {
    http.removeCriteria(who);
  }

  @Override
  public List<Sms> sms(String who, boolean withText) {
    return http.sms(who, 100, withText);
  }

  @Override
  public void setCredentials(String name, String user, String password) {
    http.setCredentials(name, user, password);
  }

  @Override
  public Why why(String who) {
    return http.why(who);
  }

  @Override
  public byte[] trace(String who) {
    return http.trace(who);
  }
}
