package org.sallyport.sipapp.lab.inprocess;

import java.nio.charset.StandardCharsets;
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
import org.sallyport.core.digest.TrunkCredentials;
import org.sallyport.core.registrar.Criteria;
import org.sallyport.cx.criteria.CriteriaFile;
import org.sallyport.hss.Subscribers;
import org.sallyport.hss.store.CriteriaProvisioning;
import org.sallyport.hss.store.SubscriberStore;
import org.sallyport.hss.subscriber.ImportReport;
import org.sallyport.ipsec.IpsecException;
import org.sallyport.management.Explainer;
import org.sallyport.management.RegistrationsResource;
import org.sallyport.management.SasResource;
import org.sallyport.management.ShortMessages;
import org.sallyport.management.SmsResource;
import org.sallyport.management.StatusResource;
import org.sallyport.management.SubscriberResolver;
import org.sallyport.management.SubscribersResource;
import org.sallyport.management.TraceResource;
import org.sallyport.management.WhyAnswers;
import org.sallyport.management.WhyResource;
import org.sallyport.management.calls.Calls;
import org.sallyport.management.calls.CallsResource;
import org.sallyport.sipapp.lab.ServerApi;
import org.sallyport.state.trunk.CredentialRows;

/** Calls the management resources without HTTP, or the HSS where a resource needs a request. */
final class InProcessApi implements ServerApi {
  private final Subscribers subscribers;
  private final StatusResource status;
  private final SasResource sas;
  private final RegistrationsResource registrations;
  private final Calls calls;
  private final CallsResource callsResource;
  private final WhyResource why;
  private final SmsResource sms;
  private final TraceResource trace;
  private final CredentialRows credentials;

  InProcessApi(Beans beans) {
    subscribers = beans.inject(new Subscribers());
    beans.inject(new SubscriberResolver());
    calls = beans.inject(new Calls());
    callsResource = beans.inject(new CallsResource());
    beans.inject(new Explainer());
    status = beans.inject(new StatusResource());
    sas = beans.inject(new SasResource());
    registrations = beans.inject(new RegistrationsResource());
    beans.inject(new ShortMessages());
    sms = beans.inject(new SmsResource());
    beans.inject(new WhyAnswers());
    why = beans.inject(new WhyResource());
    trace = beans.inject(new TraceResource());
    credentials = beans.get(CredentialRows.class);
  }

  @Override
  public Status status() {
    return status.status();
  }

  @Override
  public SaListing sas() {
    return sas("");
  }

  @Override
  public SaListing sas(String who) {
    try {
      return sas.list(who);
    } catch (IpsecException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public List<Subscriber> subscribers() {
    return subscribers.list("", 0, SubscriberStore.MAX_PAGE).subscribers().stream()
        .map(SubscribersResource::row)
        .toList();
  }

  @Override
  public Imported importSubscribers(byte[] file) {
    ImportReport report = subscribers.importFile(file, false);
    if (!report.accepted()) {
      throw new IllegalArgumentException(report.refusal());
    }
    return new Imported(
        false,
        report.format(),
        report.added(),
        report.updated(),
        report.unchanged(),
        report.ignoredColumns(),
        report.notes());
  }

  @Override
  public byte[] exportSubscribers(boolean withKeys) {
    return (withKeys ? subscribers.exportWithKeys("a test") : subscribers.export())
        .getBytes(StandardCharsets.UTF_8);
  }

  @Override
  public void removeSubscriber(String who) {
    subscribers.remove(who).orElseThrow();
  }

  @Override
  public void setBarred(String who, boolean barred) {
    subscribers.setBarred(who, barred).orElseThrow();
  }

  @Override
  public List<Call> calls() {
    return calls.inProgress("").stream().map(call -> Call.of(call, Instant.now())).toList();
  }

  @Override
  public List<Call> endCalls(String who) {
    return callsResource.end(who);
  }

  @Override
  public List<Call> callRecords(Instant since, String after) {
    return callsResource.records(since.toString(), after, "5000");
  }

  @Override
  public void deregister(String who) {
    registrations.deregister(who, false);
  }

  @Override
  public void reauthenticate(String who) {
    registrations.reauthenticate(who, false);
  }

  @Override
  public CriteriaListing.PushResult setCriteria(Optional<String> who, byte[] file) {
    return change(who, Optional.of(CriteriaFile.read(file).kept()));
  }

  @Override
  public void removeCriteria(Optional<String> who) {
    change(who, Optional.empty());
  }

  @Override
  public List<Sms> sms(String who, boolean withText) {
    return withText ? sms.listWithText(who, "", "100") : sms.list(who, "", "100");
  }

  @Override
  public void setCredentials(String name, String user, String password) {
    credentials.set(
        name,
        new TrunkCredentials.Account(
            user, new TrunkCredentials.Password(password.getBytes(StandardCharsets.UTF_8))));
  }

  @Override
  public Why why(String who) {
    return why.why(who);
  }

  @Override
  public byte[] trace(String who) {
    return trace.messages(who);
  }

  private CriteriaListing.PushResult change(Optional<String> who, Optional<Criteria> criteria) {
    CriteriaProvisioning.PushResult pushed =
        who.isEmpty()
            ? subscribers.criteria().setDefaults(criteria.orElse(Criteria.NONE))
            : subscribers.criteria().setOwn(who.get(), criteria).orElseThrow();
    return new CriteriaListing.PushResult(pushed.told(), pushed.missed());
  }
}
