package org.sallyport.core.settings;

import java.util.Set;

/** When a change to a setting takes effect. */
public enum Effect {
  /** It is read for each use. */
  AT_ONCE,
  /** At once, unless a port for IPsec or TLS would have to open or close. */
  UNLESS_PORTS_CHANGE,
  /** It is read when the EAR starts. */
  AT_RELOAD,
  /** WildFly reads it as a system property, so the subsystem cannot hold it. */
  BEFORE_BOOT;

  private static final Set<Setting<?>> READ_FOR_EACH_USE =
      Set.of(
          BackupKeys.BACKUP_INTERVAL,
          BackupKeys.BACKUPS_KEPT,
          CallKeys.CALL_RECORD_DAYS,
          CallKeys.MAX_CALL_RECORDS,
          CallKeys.SESSION_EXPIRES,
          CallKeys.MAX_CALL_DURATION,
          CallKeys.MAX_CALLS,
          CallKeys.WITHOUT_BEARER,
          CallKeys.MAX_AUDIO_RATE,
          CallKeys.MAX_VIDEO_RATE,
          NumberKeys.COUNTRY_CODE,
          NumberKeys.NATIONAL_PREFIX,
          NumberKeys.INTERNATIONAL_PREFIX,
          PeerKeys.NEXT_HOP_TIMEOUT,
          PeerKeys.ROUTES_CA,
          UserKeys.MAX_FLOWS,
          UserKeys.MAX_OUTSIDE_CALLS,
          SmsKeys.SMS_CENTRE,
          SmsKeys.SMS_CENTRE_NUMBER,
          SmsKeys.SMS_VALIDITY,
          SmsKeys.SMS_QUEUE,
          SmsKeys.SMS_RATE,
          SmsKeys.SMS_RECORD_DAYS,
          WebKeys.WEB_NAMES,
          WebKeys.WEB_CERTIFICATE,
          WebKeys.WEB_KEY,
          SettingKeys.ALGORITHMS,
          SettingKeys.CONFIDENTIALITY,
          SettingKeys.LEGACY_ALGORITHMS,
          SettingKeys.RELEASE5,
          SettingKeys.REAUTHENTICATE,
          SettingKeys.MIN_EXPIRES,
          SettingKeys.MAX_EXPIRES,
          SettingKeys.REG_AWAIT_AUTH,
          SettingKeys.SA_GRACE,
          SettingKeys.GIBA_NETWORKS,
          SettingKeys.GIBA_SIM_ANSWER,
          SettingKeys.TLS_NAME,
          SettingKeys.TLS_CERTIFICATE,
          SettingKeys.TLS_KEY,
          SettingKeys.TLS_KEY_STORE,
          SettingKeys.TLS_SESSION_LIFETIME,
          SettingKeys.TLS_DEMAND_RENEGOTIATION,
          SettingKeys.TLS_PATIENCE,
          SettingKeys.DIGEST_ALGORITHMS,
          SettingKeys.DIGEST_MD5_AGENTS,
          SettingKeys.MAX_REGISTERING,
          SettingKeys.MAX_CHALLENGES,
          SettingKeys.ATTEMPTS_PER_ADDRESS,
          SettingKeys.ATTEMPTS_PER_USER,
          SettingKeys.CORE_SHORTCUT,
          SettingKeys.E_CSCF,
          SettingKeys.APPLICATION_SERVERS,
          SettingKeys.SERVER_TIMEOUT,
          SettingKeys.ROUTES,
          SettingKeys.OWN_NUMBERS,
          SettingKeys.ROUTES_INBOUND,
          SettingKeys.EMERGENCY_NUMBERS);

  private static final Set<Setting<?>> READ_BY_WILDFLY =
      Set.of(
          PairKeys.PAIRS,
          PairKeys.PAIR_TIMEOUT,
          SettingKeys.CLUSTER,
          SettingKeys.CLUSTER_PORT,
          SettingKeys.DATA,
          SettingKeys.DATABASE,
          SettingKeys.DATABASE_PASSWORD,
          SettingKeys.HTTP_PORT,
          SettingKeys.MANAGEMENT_PORT);

  /** A setting that is not listed here needs a reload, which is never wrong. */
  public static Effect of(Setting<?> setting) {
    if (READ_FOR_EACH_USE.contains(setting)) {
      return AT_ONCE;
    }
    if (setting.equals(SettingKeys.MECHANISMS)) {
      return UNLESS_PORTS_CHANGE;
    }
    return READ_BY_WILDFLY.contains(setting) ? BEFORE_BOOT : AT_RELOAD;
  }
}
