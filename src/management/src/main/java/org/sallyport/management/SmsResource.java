package org.sallyport.management;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.BadRequestException;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import org.sallyport.api.Sms;
import org.sallyport.core.identity.TypedNumber;
import org.sallyport.core.reason.Reason;
import org.sallyport.core.reason.Refusal;
import org.sallyport.core.reason.SmsReason;
import org.sallyport.core.settings.NodeRole;
import org.sallyport.core.settings.SmsKeys;
import org.sallyport.core.sms.SmsAddress;
import org.sallyport.core.sms.SmsControl;
import org.sallyport.state.Configuration;
import org.sallyport.state.RuntimeRegistry;
import org.sallyport.state.sms.SmsRows;

/** The SMS centre's messages. A text travels only in a body, which is never logged. */
@Path("sms")
@RequestScoped
@Produces(MediaType.APPLICATION_JSON)
public class SmsResource {
  private static final int MAX_TEXT_OCTETS = 16_384;
  private static final Map<Reason, Integer> STATUSES =
      Map.of(
          SmsReason.SMS_UNKNOWN_RECIPIENT,
          404,
          SmsReason.SMS_TOO_LONG,
          413,
          SmsReason.SMS_TOO_MANY,
          429);

  @Inject private ShortMessages messages;
  @EJB private RuntimeRegistry registry;
  @EJB private Configuration configuration;

  @GET
  public List<Sms> list(
      @QueryParam("who") @DefaultValue("") String who,
      @QueryParam("before") @DefaultValue("") String before,
      @QueryParam("limit") @DefaultValue("100") String limit) {
    return page(who, before, limit, false);
  }

  @GET
  @Path("with-text")
  public List<Sms> listWithText(
      @QueryParam("who") @DefaultValue("") String who,
      @QueryParam("before") @DefaultValue("") String before,
      @QueryParam("limit") @DefaultValue("100") String limit) {
    return page(who, before, limit, true);
  }

  private List<Sms> page(String who, String before, String limit, boolean withText) {
    if (!before.matches("[0-9]{0,18}")) {
      throw new BadRequestException("Give before as the id of a message.");
    }
    return messages
        .latest(
            who,
            before.isEmpty() ? Long.MAX_VALUE : Long.parseLong(before),
            QueryNumber.of("limit", limit, 1, SmsRows.MAX_PAGE))
        .stream()
        .map(one -> Sms.of(one, withText))
        .toList();
  }

  /** The body is the text. */
  @POST
  public List<Sms> post(
      @QueryParam("to") @DefaultValue("") String to,
      @QueryParam("from") @DefaultValue("") String from,
      @Context HttpServletRequest request)
      throws IOException {
    byte[] body = request.getInputStream().readNBytes(MAX_TEXT_OCTETS + 1);
    if (body.length > MAX_TEXT_OCTETS) {
      throw new WebApplicationException("The text is too long for an SMS.", 413);
    }
    try {
      return send(
          to, from, StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(body)).toString());
    } catch (CharacterCodingException e) {
      throw new BadRequestException("The text is not UTF-8.", e);
    }
  }

  public List<Sms> send(String to, String from, String text) {
    if (!configuration.settings().get(SmsKeys.SMS_CENTRE)) {
      throw new WebApplicationException("The setting sms-centre is off.", 409);
    }
    SmsControl centre =
        registry
            .sms()
            .orElseThrow(() -> new WebApplicationException(registry.lacks(NodeRole.SCSCF), 409));
    String number = TypedNumber.plain(to);
    if (!number.matches("\\+?[0-9]{1,20}") || text.isEmpty()) {
      throw new BadRequestException("Give the recipient's telephone number, and a text.");
    }
    try {
      SmsAddress sender =
          from.isBlank()
              ? configuration.settings().get(SmsKeys.SMS_CENTRE_NUMBER)
              : SmsAddress.parse(from.strip());
      return centre.send(sender, new SmsAddress(number), text).join().stream()
          .map(one -> Sms.of(one, false))
          .toList();
    } catch (IllegalArgumentException e) {
      throw new BadRequestException("As the sender, " + e.getMessage() + ".", e);
    } catch (CompletionException e) {
      Refusal why = Refusal.within(e);
      throw new WebApplicationException(why.text(), e, STATUSES.getOrDefault(why.reason(), 503));
    }
  }
}
