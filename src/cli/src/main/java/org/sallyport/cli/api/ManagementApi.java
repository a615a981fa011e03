package org.sallyport.cli.api;

import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.sallyport.api.AffectedPhone;
import org.sallyport.api.Call;
import org.sallyport.api.Credentials;
import org.sallyport.api.CriteriaListing;
import org.sallyport.api.ImportProgress;
import org.sallyport.api.Imported;
import org.sallyport.api.SaListing;
import org.sallyport.api.Sms;
import org.sallyport.api.Status;
import org.sallyport.api.Subscriber;
import org.sallyport.api.Why;
import org.sallyport.core.cluster.PairStatus;

/**
 * The management API as typed calls. Each throws a {@code Failure} with the server's sentence. A
 * {@code who} is an IMSI, MSISDN, IMPI or a phone's address.
 */
public final class ManagementApi {

  private static final byte[] NO_BODY = {};

  private final ApiConnection connection;

  private ManagementApi(ApiConnection connection) {
    this.connection = connection;
  }

  /** The server that runs on this data directory, now or later. */
  public static ManagementApi of(Path data) {
    return new ManagementApi(new ApiConnection(data));
  }

  public boolean isRunning() {
    return connection.isThere();
  }

  public byte[] backup() {
    return connection.fetch("GET", "backup-with-keys", "application/octet-stream", NO_BODY);
  }

  public Status status() {
    return call("GET", "status", Status.class);
  }

  public PairStatus handOver(int waitSeconds, boolean force) {
    return call("POST", "pair/handover?wait=" + waitSeconds + "&force=" + force, PairStatus.class);
  }

  public SaListing sas() {
    return call("GET", "sas", SaListing.class);
  }

  public SaListing sas(String who) {
    return call("GET", "sas" + about(who), SaListing.class);
  }

  /** All of them, in order of IMSI. */
  public List<Subscriber> subscribers() {
    List<Subscriber> all = new ArrayList<>();
    Subscriber[] page;
    do {
      page = call("GET", "subscribers?offset=" + all.size(), Subscriber[].class);
    } while (Collections.addAll(all, page));
    return all;
  }

  /** Stores all rows of a subscriber file, or none. */
  public Imported importSubscribers(byte[] file) {
    return importSubscribers(file, false);
  }

  public Imported importSubscribers(byte[] file, boolean dryRun) {
    return connection.call("POST", "subscribers?dryRun=" + dryRun, file, Imported.class);
  }

  public ImportProgress importProgress() {
    return call("GET", "subscribers/progress", ImportProgress.class);
  }

  /** Fails if the subscribers are an outside HSS's. */
  public void requireBuiltInHss() {
    call("GET", "subscribers?limit=1", Subscriber[].class);
  }

  /** All subscribers as CSV. */
  public byte[] exportSubscribers(boolean withKeys) {
    String path = withKeys ? "subscribers/export-with-keys" : "subscribers/export";
    return connection.fetch("GET", path, "text/csv", NO_BODY);
  }

  /** Returns the IMPIs that it acted on. */
  public List<String> removeSubscriber(String who) {
    return List.of(call("DELETE", "subscribers" + about(who), String[].class));
  }

  public Subscriber setBarred(String who, boolean barred) {
    return call(
        "POST", (barred ? "subscribers/bar" : "subscribers/unbar") + about(who), Subscriber.class);
  }

  /** Those in progress, newest first. */
  public List<Call> calls() {
    return List.of(call("GET", "calls", Call[].class));
  }

  public List<Call> endCalls(String who) {
    return List.of(call("POST", "calls/end" + about(who), Call[].class));
  }

  /**
   * One page, oldest first. The page after the last is empty.
   *
   * @param after the id of the last record so far, which ended at {@code since}; or empty
   */
  public List<Call> callRecords(Instant since, String after) {
    return List.of(
        call("GET", "calls/records?limit=5000&since=" + since + "&after=" + after, Call[].class));
  }

  public List<AffectedPhone> deregister(String who) {
    return List.of(
        call(
            "POST",
            "registrations/deregister" + about(who) + "&details=true",
            AffectedPhone[].class));
  }

  public List<AffectedPhone> reauthenticate(String who) {
    return List.of(
        call(
            "POST",
            "registrations/reauthenticate" + about(who) + "&details=true",
            AffectedPhone[].class));
  }

  /** Without a subscriber this is about the default ones, as are the next two. */
  public CriteriaListing criteria(Optional<String> who) {
    return call("GET", criteriaOf(who), CriteriaListing.class);
  }

  public CriteriaListing.PushResult setCriteria(Optional<String> who, byte[] file) {
    return connection.call("PUT", criteriaOf(who), file, CriteriaListing.PushResult.class);
  }

  public CriteriaListing.PushResult removeCriteria(Optional<String> who) {
    return call("DELETE", criteriaOf(who), CriteriaListing.PushResult.class);
  }

  public Why why(String who) {
    return call("GET", "why" + about(who), Why.class);
  }

  public byte[] trace(String who) {
    return connection.fetch("GET", "trace" + about(who), "application/octet-stream", NO_BODY);
  }

  public byte[] espKeys(String who) {
    return connection.fetch("GET", "trace/esp-with-keys" + about(who), "text/plain", NO_BODY);
  }

  private <T> T call(String method, String path, Class<T> answer) {
    return connection.call(method, path, NO_BODY, answer);
  }

  public List<Sms> sms(String who, int limit, boolean withText) {
    return List.of(
        call(
            "GET",
            (withText ? "sms/with-text" : "sms") + about(who) + "&limit=" + limit,
            Sms[].class));
  }

  /** The text is UTF-8. */
  public List<Sms> sendSms(String to, String from, byte[] text) {
    return List.of(
        connection.call(
            "POST",
            "sms?to="
                + URLEncoder.encode(to, StandardCharsets.UTF_8)
                + "&from="
                + URLEncoder.encode(from, StandardCharsets.UTF_8),
            text,
            Sms[].class));
  }

  public List<Credentials> credentials() {
    return List.of(call("GET", "credentials", Credentials[].class));
  }

  public void setCredentials(String name, String user, String password) {
    connection.call(
        "PUT",
        credentialsOf(name) + "&user=" + URLEncoder.encode(user, StandardCharsets.UTF_8),
        password.getBytes(StandardCharsets.UTF_8),
        Credentials.class);
  }

  public void removeCredentials(String name) {
    call("DELETE", credentialsOf(name), Credentials.class);
  }

  private static String credentialsOf(String name) {
    return "credentials?name=" + URLEncoder.encode(name, StandardCharsets.UTF_8);
  }

  private static String criteriaOf(Optional<String> who) {
    return "criteria" + who.map(ManagementApi::about).orElse("");
  }

  private static String about(String who) {
    return "?who=" + URLEncoder.encode(who, StandardCharsets.UTF_8);
  }
}
