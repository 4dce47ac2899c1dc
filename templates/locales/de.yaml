# Model-written, and not reviewed by a native speaker.

page:
  direction: ltr
  failed_title: 'Fehler: {title}'
  help: Brauchen Sie Hilfe? {link}
  unsaved: Ihre Eingaben hier sind noch nicht gespeichert.

label:
  login: Benutzername
  login_or_email: Benutzername oder E-Mail-Adresse
  email: E-Mail-Adresse
  password: Passwort
  new_password: Neues Passwort
  current_password: Aktuelles Passwort
  code: Code
  recovery_code: Wiederherstellungscode

sign_in:
  title: Anmelden
  button: Anmelden
  or: oder
  with: Weiter mit {provider}
  back: Zurück zur Anmeldung

register:
  title: Konto erstellen
  button: Konto erstellen
  email_optional: Optional. Damit können Sie ein vergessenes Passwort zurücksetzen.
  email_required: Bestätigen Sie sie über den Link, den wir senden, um sich anzumelden.
  have_account: Ich habe schon ein Konto
  closed: Keine Registrierung möglich

forgot:
  title: Passwort vergessen?
  text: Wir senden Ihnen einen Link, über den Sie ein neues wählen können.
  button: Link senden
  sent_title: Sehen Sie in Ihr Postfach
  sent_text: Wenn dieses Konto eine nutzbare Adresse hat, ist ein Link dorthin unterwegs. Er gilt {lifetime} lang. Wurden Sie eingeladen und haben noch kein Passwort, erhalten Sie eine neue Einladung.
  no_mail: Keine E-Mail? Falls Sie Ihre Adresse nie bestätigt haben, geben Sie Ihren Benutzernamen an. Hilft das nicht, wenden Sie sich an das Team von {product} oder an die Person, die Sie eingeladen hat.

reset:
  title: Neues Passwort wählen
  text: Für {login}. Das Konto wird dabei überall abgemeldet.

invitation:
  title: Willkommen
  text: Ihr Benutzername ist {login}. Wählen Sie ein Passwort dafür.

verify:
  title: Adresse bestätigen
  text: '{email} für das Konto {login} verwenden? Bestätigen Sie nur, wenn es Ihr Konto ist.'
  button: Adresse bestätigen
  done_title: Adresse bestätigt
  done_text: Danke. Sie können sich nun damit anmelden und Ihr Passwort zurücksetzen.
  to_account: Zu Ihrem Konto
  continue: Weiter
  taken: '{email} gehört bereits zu einem anderen Konto, vermutlich ebenfalls Ihrem. Melden Sie sich dort an. Wenn Sie ihm eine andere Adresse geben, funktioniert dieser Link danach.'
  of_another: In diesem Browser ist mit {present} ein anderes Konto angemeldet, daher müssen Sie sich neu anmelden.

revert:
  title: Adresse wiederherstellen
  text: '{email} wieder als Adresse von {login} verwenden? Das Konto wird überall abgemeldet, und Sie erhalten per E-Mail einen Link für ein neues Passwort.'
  losses: 'Folgendes kam in der Woche vor der Änderung oder danach hinzu und wird entfernt:'
  password: Das jetzige Passwort
  passkeys: '{count, plural, one {Ein Passkey} other {# Passkeys}}'
  totp: Die Authenticator-App
  recovery_codes: Die jetzigen Wiederherstellungscodes
  provider: Das verknüpfte Konto bei {provider}
  login: Der Benutzername wurde in dieser Zeit zu {login} geändert. Er bleibt so, bis Sie ihn auf Ihrer Kontoseite ändern.
  button: Adresse wiederherstellen
  former_login: Auch der Benutzername lautet dann wieder {login}.

dead_link:
  title: Dieser Link gilt nicht mehr
  ask_again: Neuen Link anfordern
  check_address: Adresse im Konto prüfen
  invitation: War es eine Einladung, erhalten Sie eine neue, wenn Sie einen neuen Link anfordern.
  used: Sie haben ihn bereits erfolgreich verwendet.

account:
  title: Ihr Konto
  lead: Angemeldet als {login}
  to_app: Zurück zur Anwendung
  back: Zurück zu Ihrem Konto
  prove_first: Dafür müssen Sie sich zuerst {link}.
  admin_needs_password: Dafür braucht ein Administratorkonto ein Passwort. Legen Sie es über einen Link zum Zurücksetzen fest.
  sign_in_again: erneut anmelden
  one_at_a_time: Speichern Sie einen Abschnitt, bevor Sie einen anderen ändern.

profile:
  title: Profil
  about: Leeren Sie ein Feld, um es zu entfernen.
  name: Name
  one_a_line: Ein Eintrag pro Zeile.
  unnamed: '(ohne Namen)'
  save: Profil speichern
  required: Pflichtfeld.
  example: 'Zum Beispiel: {example}'
  remove: „{name}“ entfernen, da es nicht mehr ins Profil passt
  allowed: Es muss zum Muster {allowed} passen.

login:
  about: Ein früherer Benutzername gilt nicht mehr, und niemand sonst kann ihn übernehmen.
  change: Benutzernamen ändern
  save: Benutzernamen speichern

email:
  about: Mit einer bestätigten Adresse können Sie sich anmelden und Ihr Passwort zurücksetzen.
  verified: Bestätigt
  unverified: Nicht bestätigt
  resend: Link erneut senden
  change: Adresse ändern
  hint: Lassen Sie das Feld leer, um die Adresse zu entfernen.
  save: Adresse speichern

password:
  hint: Mindestens {count, number} Zeichen.
  about: Ein neues Passwort meldet Sie überall sonst ab.
  none: Sie haben keines und melden sich auf anderem Weg an.
  change: Passwort ändern
  set: Passwort festlegen

factor:
  title: Noch ein Schritt
  by_app: Geben Sie den Code ein, den Ihre Authenticator-App anzeigt.
  by_recovery: Geben Sie einen Ihrer Wiederherstellungscodes ein. Jeder gilt einmal.
  by_passkey: Dieses Konto meldet sich mit seinem Passkey an.
  trust: Diesem Browser 30 Tage vertrauen
  button: Weiter
  use_app: Die App verwenden
  use_recovery: Wiederherstellungscode verwenden

mailed_code:
  title: Mit Code per E-Mail anmelden
  send: Code senden
  sent: 'Wenn ein Konto die Adresse {email} hat, ist ein Code dorthin unterwegs. Er gilt {lifetime} lang. Eine unbestätigte Adresse erhält stattdessen einen Link: Öffnen Sie ihn und fordern Sie dann einen neuen Code an.'
  again: Neuen Code anfordern
  limit: 'Wir senden höchstens {count, plural, one {# Code} other {# Codes}} (Zeitraum: {period}). Kommt keiner mehr, warten Sie oder melden Sie sich anders an.'
  other_address: Adresse ändern

security:
  title: Sicherheit der Anmeldung
  about: Ein zweiter Schritt nach dem Passwort, oder ein Passkey an seiner Stelle.
  manage: Verwalten
  back: Zurück zur Sicherheit
  since: Seit {time}
  prove_first: Für Änderungen müssen Sie sich zuerst {link}.
  prove_to_remove: Zum Entfernen müssen Sie sich zuerst {link}.
  not_now: Nicht jetzt

totp:
  title: Authenticator-App
  about: Nach dem Passwort geben Sie einen Code von Ihrem Telefon ein.
  codes: Einmalcodes
  'on': An
  'off': Aus
  set_up: Einrichten
  replace: App wechseln
  set_up_title: Authenticator-App einrichten
  scan: Scannen Sie dies mit Ihrer App, oder geben Sie den Schlüssel darunter ein.
  qr: QR-Code
  open_app: App auf diesem Gerät öffnen
  confirm_hint: Die sechs Ziffern, die die App dann zeigt. Sie werden überall sonst abgemeldet.
  turn_on: Einschalten
  replaces: Sobald Sie dies einschalten, gelten Ihre bisherige App und Ihre Wiederherstellungscodes nicht mehr. Auf der nächsten Seite erhalten Sie neue Codes.

totp_off:
  ask: Ausschalten…
  title: Authenticator-App ausschalten?
  text: Sie werden nicht mehr nach einem Code gefragt, und Ihre Wiederherstellungscodes verfallen.
  button: Ausschalten

recovery:
  title: 'Wiederherstellungs­codes' # With a soft hyphen, for a phone.
  keep: Wenn Sie Ihr Telefon verlieren, lässt Sie jeder dieser Codes einmal hinein. Bewahren Sie sie sicher auf; sie werden nicht noch einmal angezeigt.
  kept: Ich habe sie gesichert
  left: '{count, plural, one {# Code ist übrig.} other {# Codes sind übrig.}}'
  last: Dies ist Ihr letzter Wiederherstellungscode. Erstellen Sie gleich nach der Anmeldung neue.
  none_left: Sie haben keine Wiederherstellungscodes mehr. Ohne neue können Sie sich nicht anmelden, wenn Sie Ihr Telefon verlieren.

renew_codes:
  ask: Neue Codes…
  title: 'Neue Wiederherstellungs­codes erzeugen?'
  text: Die bisherigen verfallen.
  button: Neue Codes erzeugen

passkeys:
  title: Passkeys
  about: Melden Sie sich per Fingerabdruck, Gesicht oder PIN an, ohne etwas einzutippen.
  count: '{count, plural, =0 {Sie haben keinen Passkey.} one {Sie haben # Passkey.} other {Sie haben # Passkeys.}}'
  sign_in: Passkey verwenden
  add: Passkey hinzufügen
  name: Name
  new_name: Name eines neuen Passkeys
  name_hint: Optional. Er unterscheidet diesen Passkey von Ihren anderen.
  added: Hinzugefügt am {added}
  added_and_used: Hinzugefügt am {added}, zuletzt benutzt am {used}
  change: Ändern…
  change_of: Passkey {name} ändern
  rename: Namen speichern
  remove: Diesen Passkey entfernen
  failed: Es wurde kein Passkey verwendet. Vielleicht wurde abgebrochen, es dauerte zu lange, oder das Gerät kann weder PIN noch Fingerabdruck prüfen.
  unsupported: Passkeys brauchen JavaScript, eine sichere Verbindung und einen Browser, der sie kennt.
  elsewhere: Öffnen Sie diese Seite für Passkeys unter {link}.

no_password:
  about: Mit einem Passkey geht es auch ohne.
  ask: Entfernen…
  title: Passwort entfernen?
  text: Es meldet Sie dann nicht mehr an, und Ihre anderen Sitzungen enden. Sie können jederzeit wieder eines festlegen.
  button: Passwort entfernen

browsers:
  title: Vertraute Browser
  about: Sie werden nicht nach einem Code gefragt.
  none: Sie vertrauen keinem.
  until: Bis {time}
  end_of: Vertrauen in {device} beenden

providers:
  title: Verknüpfte Anbieter
  about: Weitere Wege, sich bei diesem Konto anzumelden.
  linked: Verknüpft
  not_linked: Nicht verknüpft
  since: '{account}, seit {time}'
  unknown: Anbieter

link:
  short: Verknüpfen
  button: '{provider} verknüpfen'
  title: '{provider} verknüpfen?'
  text: Mit dem Konto, bei dem Sie sich dort gerade angemeldet haben, können Sie sich dann als {login} anmelden.

unlink:
  short: Trennen
  button: '{provider} trennen'
  title: '{provider} trennen?'
  text: Sie können sich dann nicht mehr darüber anmelden.

sessions:
  title: Sitzungen
  about: Beenden Sie alle, die Sie nicht kennen.
  current: Dieses Gerät
  device: '{browser} unter {system}'
  unknown_device: Unbekanntes Gerät
  since: Angemeldet am {time}
  since_from: Angemeldet am {time} von {address}
  end: Beenden
  end_of: 'Beenden: Sitzung von {device}'

history:
  title: Verlauf
  about: Was mit Ihrem Konto geschehen ist. Wenn Sie etwas nicht wiedererkennen, ändern Sie Ihr Passwort.
  empty: Es ist nichts verzeichnet.
  all: Alles anzeigen
  older: Ältere
  newest: Neueste
  at: '{time}'
  from: '{time}, von {address}'
  by_staff: '{time}, durch unser Team'

event:
  user_create: Konto erstellt
  user_drop: Konto gelöscht
  user_disable: Konto gesperrt
  user_disable_expired: Konto abgelaufen
  user_enable: Konto freigegeben
  user_enable_still_expired: Sperre beendet, Konto weiterhin abgelaufen
  user_unlock: Fehlversuche zurückgesetzt
  user_invite: Eingeladen
  expiry_change: Ablaufdatum geändert
  role_change: Rollen geändert
  profile_change: Profil geändert
  metadata_change: Metadaten geändert
  login_change: Benutzername geändert
  email_change: Adresse geändert
  email_undone: Adressänderung rückgängig gemacht
  email_verify: Adresse bestätigt
  email_unverify: Adresse nicht mehr bestätigt
  verification_request: Bestätigungslink angefordert
  password_change: Passwort geändert
  password_change_removed: Passwort entfernt
  password_reset: Passwort über einen Link festgelegt
  reset_request: Link zum Zurücksetzen angefordert
  reset_link: Link zum Zurücksetzen erstellt
  identity_link: '{provider} verknüpft'
  identity_unlink: '{provider} getrennt'
  factor_change: Zweite Faktoren geändert
  factor_change_totp_on: Authenticator-App eingerichtet
  factor_change_totp_off: Authenticator-App entfernt
  factor_change_recovery_codes_made: Neue Wiederherstellungscodes erstellt
  factor_change_recovery_code_used: Wiederherstellungscode verwendet
  factor_change_wrong_codes: Zu viele falsche Codes
  factor_change_passkey_added: Passkey hinzugefügt
  factor_change_passkey_renamed: Passkey umbenannt
  factor_change_passkey_removed: Passkey entfernt
  factor_change_browser_forgotten: Browser nicht mehr vertrauenswürdig
  factor_change_removed_by_operator: Alle zweiten Faktoren und Passkeys entfernt
  auth_ok: Angemeldet
  auth_fail: Anmeldung fehlgeschlagen
  auth_client: Bei {client} angemeldet
  disconnect: Sitzung beendet
  disconnect_all: Alle Sitzungen beendet
  access_denied: Zugriff verweigert
  token_reuse: '{client} abgemeldet, da ein Token zweimal verwendet wurde'
  grant_change_given: Zugriff für {client} erteilt
  grant_change_withdrawn: Zugriff für {client} entzogen

data:
  title: Ihre Daten
  download: Daten herunterladen
  about_download: Ihr Profil, Ihre Anbieter und Sitzungen als JSON.
  download_button: Herunterladen
  delete: Konto löschen
  about_delete: Dabei wird alles endgültig gelöscht.
  delete_button: Löschen…

delete:
  title: Konto löschen?
  text: '{login} wird samt Profil, Adresse und Sitzungen gelöscht. Das lässt sich nicht rückgängig machen.'
  button: Mein Konto löschen
  keep: Konto behalten

sign_out:
  title: Abmelden?
  text: Sie sind als {login} angemeldet.
  button: Abmelden
  stay: Nein, angemeldet bleiben
  no_return: Die Anwendung hat eine ungültige Anfrage gesendet, daher können wir Sie nicht zu ihr zurückleiten.
  done_title: Abgemeldet

consent:
  title: Diese Anwendung zulassen?
  text: '{application} bittet um Zugriff auf Ihr Konto {login}. Die Anwendung kann dann:'
  allow: Zulassen
  decline: Ablehnen
  other_user: Anderes Konto verwenden
  no_access: Kein Zugriff
  role_needed: Ihrem Konto {login} fehlt die Rolle, die {application} verlangt. Bitten Sie das Team von {product} darum oder verwenden Sie ein anderes Konto.

scope:
  openid: Erkennen, wer Sie sind
  profile: Benutzername, Name und Bild sehen
  email: Ihre E-Mail-Adresse sehen
  roles: Ihre Rollen sehen
  offline_access: Den Zugriff auch in Ihrer Abwesenheit behalten
  other: Die Berechtigung {name} nutzen
  api: In Ihrem Namen {name} nutzen, das Ihre Rollen erfährt

application:
  refused: Die Anfrage der Anwendung ist ungültig oder abgelaufen. Kehren Sie zu ihr zurück und versuchen Sie es erneut.
  returning: Zurück zur Anwendung
  continue: Weiter

applications:
  title: Anwendungen
  about: Das Entziehen meldet Sie bei einer Anwendung ab, bis Sie sich wieder bei ihr anmelden. Eine, der {product} vertraut, fragt dann nicht nach Ihrer Zustimmung.
  used: 'Letzte Anmeldung: {time}. Sie darf: {scopes}'
  withdraw: Entziehen
  withdraw_from: 'Entziehen: Zugriff von {application}'

device:
  title: Gerät verbinden
  text: Geben Sie den Code ein, den das Gerät zeigt.
  warning: Lassen Sie dies nur zu, wenn Sie es selbst begonnen haben und Ihr Gerät den Code {code} zeigt.
  allowed: Das Gerät ist verbunden
  declined: Das Gerät ist nicht verbunden
  done: Sie können diese Seite schließen und zum Gerät zurückkehren.
  answered: Dieser Code ist beantwortet
  was_allowed: Sie haben dieses Gerät bereits zugelassen. In Ihrem Konto können Sie den Zugriff entziehen. Um es neu zu verbinden, beginnen Sie am Gerät von vorn.
  was_declined: Dieses Gerät wurde nicht zugelassen. Um es zu verbinden, beginnen Sie am Gerät von vorn.

unconfirmed:
  text: Bestätigen Sie zuerst Ihre Adresse über den Link, den wir an {email} gesendet haben. Danach können Sie sich als {login} anmelden.
  none: Das Konto {login} braucht für die Anmeldung eine bestätigte Adresse. Geben Sie eine an, und wir senden einen Link dorthin.
  no_mail: Keine E-Mail oder falsche Adresse?
  correct: Prüfen Sie die Adresse und geben Sie Ihr Passwort ein, um einen neuen Link zu erhalten.
  hint: Eine Adresse gilt hier erst, wenn sie bestätigt ist. Verwenden Sie Ihren Benutzernamen oder {link}.
  ask_for_link: fordern Sie einen neuen Link an
  sent: Wenn ein Konto auf die Bestätigung dieser Adresse wartet, ist ein Link dorthin unterwegs. Kommt keiner an, melden Sie sich mit Ihrem Benutzernamen an oder wenden Sie sich an das Team von {product}.

bound:
  minimum: Mindestens {count, number, ::.##########}.
  exclusiveMinimum: Mehr als {count, number, ::.##########}.
  maximum: Höchstens {count, number, ::.##########}.
  exclusiveMaximum: Weniger als {count, number, ::.##########}.
  minLength: Mindestens {count, number} Zeichen.
  maxLength: Höchstens {count, number} Zeichen.
  minItems: Geben Sie mindestens {count, number} an.
  maxItems: Geben Sie höchstens {count, number} an.

secret:
  copy: Kopieren
  copied: Kopiert

error:
  not_found: Nicht gefunden
  throttled: Zu viele Versuche
  unavailable: Gleich wieder da
  other: Das hat nicht geklappt
  reference: 'Kennung: {id}'
  back: Zurück zum Anfang
  again: Erneut versuchen
  to_form: Zurück zum Formular
  sign_in_aside: 'Ihre Sitzung ist beendet, daher wurde nichts ausgeführt. Diese Seite behält Ihre Eingaben: Melden Sie sich in einem neuen Tab an und versuchen Sie es dann hier erneut.'

notice:
  shown_already: Das ist bereits erledigt, und das Ergebnis wird nicht noch einmal angezeigt. Falls es nicht gespeichert wurde, lässt es sich neu erstellen.
  registered: Ihr Konto ist bereit.
  signed_out: Sie sind abgemeldet.
  deleted: Das Konto ist gelöscht.
  reset: Ihr Passwort ist geändert. Melden Sie sich mit dem neuen an.
  reverted: Ihre Adresse ist wiederhergestellt. Wir haben Ihnen einen Link für ein neues Passwort gesendet.
  profile: Ihr Profil ist gespeichert.
  login: Ihr Benutzername ist gespeichert.
  email: Ihre Adresse ist gespeichert.
  mailed: Ein Link ist an Ihre Adresse unterwegs. Öffnen Sie ihn, um sie zu bestätigen.
  password: Ihr Passwort ist geändert, und Ihre anderen Sitzungen sind beendet.
  session: Diese Sitzung ist beendet.
  withdrawn: Der Zugriff der Anwendung ist beendet, bis Sie sich wieder bei ihr anmelden.
  linked: Der Anbieter ist verknüpft.
  unlinked: Der Anbieter ist getrennt.
  totp_on: Ihre Authenticator-App ist eingeschaltet, und Ihre anderen Sitzungen sind beendet.
  totp_off: Ihre Authenticator-App ist ausgeschaltet.
  passkey_added: Der Passkey ist hinzugefügt.
  passkey_renamed: Der Name ist gespeichert.
  passkey_removed: Der Passkey ist entfernt. Sie können ihn auch von Ihrem Gerät löschen.
  password_removed: Ihr Passwort ist entfernt.
  browser_forgotten: Diesem Browser wird nicht mehr vertraut.
  email_removed: Ihre Adresse ist entfernt.
  unchanged: Es gab keine Änderung zu speichern.
  session_ended: Ihre Sitzung war beendet, daher wurde nichts ausgeführt. Melden Sie sich an, um an derselben Stelle fortzufahren.

field:
  login_empty: Der Benutzername darf nicht leer sein.
  login_long: Der Benutzername darf höchstens {count, number} Zeichen haben.
  login_invisible: Der Benutzername darf keine Steuerzeichen und keine unsichtbaren Zeichen enthalten.
  login_slash: Der Benutzername darf kein „/“ enthalten.
  login_reserved: Dieser Benutzername ist reserviert.
  login_taken: Dieser Benutzername ist vergeben.
  login_changes: Der Benutzername wurde zu oft geändert. Möglich ist nur noch ein früherer.
  email_invalid: Das muss eine E-Mail-Adresse mit höchstens 254 Zeichen sein, etwa name@example.com.
  email_required: Eine Adresse ist erforderlich.
  email_domain: Mit Adressen dieser Domain ist hier keine Registrierung möglich.
  password_short: Das Passwort muss mindestens {count, number} Zeichen haben.
  password_long: Das Passwort darf höchstens {count, number} Zeichen haben.
  password_common: Dieses Passwort ist zu leicht zu erraten. Mehrere Wörter ohne Zusammenhang ergeben ein gutes.
  password_for_deletion: Ihre Adresse wurde kürzlich geändert. Geben Sie zum Löschen des Kontos deshalb Ihr Passwort ein.
  password_wrong: Das Passwort ist falsch.
  profile_large: Das Profil würde zu groß.
  code_wrong: Dieser Code ist falsch oder wurde schon verwendet.
  challenge_dead: Diese Anmeldung hat zu lange gedauert oder ist schon abgeschlossen. Beginnen Sie von vorn.
  passkey_refused: Dieser Passkey hat hier nicht funktioniert. Versuchen Sie es erneut oder auf anderem Weg.
  passkey_name: Der Name muss eine Zeile mit höchstens {count, plural, one {# Zeichen} other {# Zeichen}} sein.
  profile_required: Diese Angabe ist erforderlich.
  profile_incomplete: Mindestens ein weiteres dieser Felder muss ausgefüllt werden.
  profile_unwanted: Diese Angabe ist nicht erlaubt. Leeren Sie das Feld.
  profile_read_only: Das kann nur das Team von {product} ändern.
  profile_invalid: Dieser Wert ist nicht erlaubt.
  profile_number: Das muss eine Zahl sein.
  profile_integer: Das muss eine ganze Zahl sein.
  profile_date: Das muss ein Datum sein, etwa 2024-12-31.
  profile_short: Das muss mindestens {count, number} Zeichen haben.
  profile_long: Das darf höchstens {count, number} Zeichen haben.
  profile_min: Dies muss mindestens {count, number, ::.##########} sein.
  profile_max: Dies darf höchstens {count, number, ::.##########} sein.
  user_code: Dieser Code ist falsch, abgelaufen oder schon verwendet. Beginnen Sie am Gerät von vorn.
  role_needed: Ihrem Konto fehlt die Rolle, die diese Anwendung verlangt.
  form_overtaken: Es wurde noch nichts ausgeführt, da eine Anmeldung oder ein Ausfall dazwischenkam. Prüfen Sie das Formular und senden Sie es erneut.
  form_other_user: Es wurde nichts ausgeführt, da jetzt ein anderes Konto angemeldet ist. Diese Seite gilt für dieses Konto.
  form_no_cookie: Es wurde noch nichts ausgeführt. Stellen Sie sicher, dass Cookies erlaubt sind, und senden Sie das Formular erneut.
  changed_elsewhere: Dies wurde inzwischen anderswo in „{value}“ geändert. Speichern Sie erneut, um es zu ersetzen.
  emptied_elsewhere: Dies wurde inzwischen anderswo geleert. Speichern Sie erneut, um es auszufüllen.
  password_needed: Ihre Anmeldung liegt eine Weile zurück. Geben Sie Ihr aktuelles Passwort ein.
  email_guarded: Ihr Konto hat einen zweiten Faktor, daher kann nur das Team von {product} diese Adresse ändern.
  code_mailed: Dieser Code gilt nicht. Es gilt nur der zuletzt hier angeforderte, und zwar für fünf Versuche. Sehen Sie in die neueste E-Mail oder fordern Sie einen neuen Code an.
  enrolment_replaced: Dieser Schlüssel ist abgelaufen, und ein anderer Tab hat neu begonnen. Entfernen Sie ihn aus Ihrer App und scannen Sie diesen.
  profile_choice: Dies muss eine der Auswahlmöglichkeiten sein.
  profile_form: Dies ist nicht in der hier erwarteten Form geschrieben.
  profile_url: Dies muss eine vollständige Webadresse ohne Leerzeichen sein, etwa https://example.com.
  profile_time: Dies muss eine Uhrzeit mit Sekunden und Zeitzone sein, etwa 09:30:00Z oder 09:30:00+01:00.
  profile_date_time: Dies muss ein Datum mit Uhrzeit, Sekunden und Zeitzone sein, etwa 2024-12-31T09:30:00Z.
  profile_above: Dies muss mehr als {count, number, ::.##########} sein.
  profile_below: Dies muss weniger als {count, number, ::.##########} sein.
  profile_multiple: Dies muss ein Vielfaches von {count, number, ::.##########} sein.
  profile_few: Geben Sie mindestens {count, number} an.
  profile_many: Geben Sie höchstens {count, number} an.
  profile_repeated: Geben Sie jeden Eintrag nur einmal an.
  return_to_long: Der Link, der Sie hierher geführt hat, ist zu lang, um dorthin zurückzuleiten. Öffnen Sie die Startseite der Anwendung und melden Sie sich von dort an.

problem:
  invalid_credentials: Der Benutzername oder das Passwort ist falsch.
  account_disabled: Dieses Konto ist gesperrt.
  email_not_verified: Bestätigen Sie zuerst Ihre Adresse über den Link, den wir gesendet haben. Hat Ihr Konto keine, wenden Sie sich an das Team von {product}.
  registration_closed: Sie brauchen eine Einladung. Wenden Sie sich an das Team von {product}.
  reauthentication_required: Ihre Anmeldung liegt eine Weile zurück. Melden Sie sich dafür erneut an.
  throttled: Zu viele Versuche. Bitte warten Sie {wait}.
  precondition_failed: Das wurde inzwischen an anderer Stelle geändert. Prüfen Sie es und speichern Sie erneut.
  invalid_token: Dieser Link ist abgelaufen oder wurde schon benutzt.
  email_taken: Ein anderes Konto hat diese Adresse bestätigt.
  nothing_to_verify: Das Konto hat keine unbestätigte Adresse.
  identity_taken: Jenes Konto ist mit jemand anderem verknüpft.
  already_linked: Ein anderes Konto bei diesem Anbieter ist verknüpft. Trennen Sie es zuerst.
  last_way_in: Das ist der einzige Weg zur Anmeldung. Legen Sie zuerst ein Passwort fest, fügen Sie einen Passkey hinzu oder verknüpfen Sie einen Anbieter.
  access_denied: Die Anmeldung wurde beim Anbieter abgebrochen.
  provider_failed: Der Anbieter hat nicht richtig geantwortet. Versuchen Sie es erneut.
  invalid_state: Diese Anmeldung hat zu lange gedauert oder ist schon abgeschlossen. Versuchen Sie es erneut.
  sign_in_failed: Die Anmeldung ist fehlgeschlagen. Versuchen Sie es später erneut.
  return_to: Der Link, über den Sie gekommen sind, führt zu einer Website, die nicht erlaubt ist.
  forbidden: 'Es wurde nichts geändert: Das Formular ist veraltet oder kam von einer anderen Website. Erlauben Sie Cookies und öffnen Sie die Seite erneut.'
  not_found: Diese Seite gibt es nicht, oder ihr Inhalt ist nicht mehr vorhanden.
  unavailable: Der Dienst ist gerade nicht erreichbar, und nichts wurde geändert. Versuchen Sie es gleich noch einmal.
  overloaded: Der Dienst ist ausgelastet, und nichts wurde geändert. Versuchen Sie es gleich noch einmal.
  store_full: Der Dienst kann derzeit nichts mehr speichern. Versuchen Sie es später erneut.
  outcome_unknown: Der Dienst wurde unterbrochen, daher ist unklar, ob es geklappt hat. Prüfen Sie das vor einem neuen Versuch.
  internal_error: Bei uns ist etwas schiefgegangen.
  other: Die Anfrage wurde nicht verstanden.
  enrolment_required: 'Ihr Konto braucht einen zweiten Faktor: eine Authenticator-App oder einen Passkey.'
  deletion_waits: Ihre Adresse wurde kürzlich geändert, und das lässt sich noch rückgängig machen. Warten Sie mit dem Löschen noch {wait} oder wenden Sie sich an das Team von {product}.
  last_factor: Ihr Konto muss einen zweiten Faktor haben. Richten Sie zuerst einen anderen ein.
  not_enrolling: Diese Einrichtung hat zu lange gedauert oder ist schon abgeschlossen. Wenn Ihnen die Wiederherstellungscodes fehlen, erzeugen Sie neue.
  passkey_exists: Dieses Gerät hat schon einen Passkey für Ihr Konto.
  too_many_passkeys: Mehr Passkeys sind nicht möglich. Entfernen Sie zuerst einen.
  passkeys_unavailable: Passkeys sind für {product} nicht eingerichtet.
  secret_key_needed: Authenticator-Apps funktionieren erst, wenn die Betreiber von {product} BURROW_SECRET_KEY richtig setzen. Wiederherstellungscodes und Passkeys funktionieren.
  body_too_large: Das Formular enthält zu viel Text, und es wurde nichts ausgeführt. Kürzen Sie ihn und senden Sie es erneut.
  was_unavailable: Der Dienst war nicht erreichbar, und es wurde nichts geändert. Versuchen Sie es erneut.

duration:
  second: '{count, plural, one {# Sekunde} other {# Sekunden}}'
  minute: '{count, plural, one {# Minute} other {# Minuten}}'
  hour: '{count, plural, one {# Stunde} other {# Stunden}}'
  day: '{count, plural, one {# Tag} other {# Tage}}'

mail:
  login: 'Benutzername: {login}'
  removed_providers: '{count, plural, one {Ein Anbieter, der vor der Bestätigung dieser Adresse verknüpft wurde, ist entfernt: {providers}. Wenn es Ihrer war, verknüpfen Sie ihn erneut.} other {Die Anbieter, die vor der Bestätigung dieser Adresse verknüpft wurden, sind entfernt: {providers}. Wenn es Ihre waren, verknüpfen Sie sie erneut.}}'
  removed_passkeys: '{count, plural, one {Ein Passkey, der vor der Bestätigung dieser Adresse hinzugefügt wurde, ist entfernt. Wenn es Ihrer war, fügen Sie ihn erneut hinzu.} other {# Passkeys, die vor der Bestätigung dieser Adresse hinzugefügt wurden, sind entfernt. Wenn es Ihre waren, fügen Sie sie erneut hinzu.}}'
  verify_email:
    subject: Bestätigen Sie Ihre E-Mail-Adresse
    text: Jemand hat diese Adresse für ein Konto bei {product} angegeben.
    button: Adresse bestätigen
    about_link: Der Link gilt {lifetime} lang und nur einmal. Wenn es nicht Ihr Konto ist, ignorieren Sie diese E-Mail.
  reset_password:
    subject: Passwort zurücksetzen
    text: Jemand möchte das Passwort Ihres Kontos bei {product} zurücksetzen.
    button: Neues Passwort wählen
    about_link: Der Link gilt {lifetime} lang und nur einmal. Wenn Sie das nicht waren, ignorieren Sie diese E-Mail. Ihr Passwort bleibt, wie es ist.
  invitation:
    subject: Ihre Einladung zu {product}
    text: Für Sie wurde ein Konto bei {product} angelegt.
    button: Passwort wählen
    about_link: Der Link gilt {lifetime} lang und nur einmal. Bitten Sie danach um eine neue Einladung.
  password_changed:
    subject: Ihr Passwort wurde geändert
    text: Das Passwort Ihres Kontos bei {product} wurde am {time} geändert.
    advice: Wenn Sie das nicht waren, setzen Sie jetzt das Passwort zurück und informieren Sie das Team von {product}.
  login_changed:
    subject: Ihr Benutzername wurde geändert
    text: Seit dem {time} hat Ihr Konto bei {product} einen neuen Benutzernamen.
    advice: Wenn Sie das nicht waren, setzen Sie jetzt das Passwort zurück und informieren Sie das Team von {product}.
  email_changed:
    subject: Ihre E-Mail-Adresse wurde geändert
    text: Seit dem {time} verwendet Ihr Konto bei {product} diese Adresse nicht mehr.
    button: Änderung rückgängig machen
    about_link: Nutzen Sie ihn, wenn die Änderung nicht von Ihnen stammt oder Sie sich vertippt haben. Der Link gilt {lifetime} lang und nur einmal.
    advice: Wenn Sie sie nicht geändert haben, informieren Sie sofort das Team von {product}.
  provider_linked:
    subject: Ein neuer Weg zur Anmeldung wurde hinzugefügt
    text: Am {time} wurde ein Konto bei einem Anmeldeanbieter mit Ihrem Konto bei {product} verknüpft.
    advice: Wenn Sie das nicht waren, melden Sie sich an, trennen Sie es und ändern Sie Ihr Passwort. Ein neues Passwort allein genügt nicht.
  account_deleted:
    subject: Ihr Konto wurde gelöscht
    text: Ihr Konto bei {product} wurde am {time} mit allen Daten gelöscht.
    advice: Wenn Sie das nicht waren, informieren Sie sofort das Team von {product}.
  sign_in_code:
    subject: Ihr Anmeldecode
    text: 'Geben Sie diesen Code ein, um sich bei {product} anzumelden:'
    advice: Er ist einmal verwendbar und gilt {lifetime}. Geben Sie ihn nicht weiter. Wenn Sie ihn nicht angefordert haben, ignorieren Sie diese E-Mail.
  factors_changed:
    text: 'Dies geschah am {time} in Ihrem Konto bei {product}:'
    advice: Wenn Sie das nicht waren, ändern Sie Ihr Passwort, prüfen Sie Ihre Passkeys und benachrichtigen Sie die Betreiber von {product}.
    totp_on: Eine Authenticator-App wurde als zweiter Faktor eingerichtet
    totp_off: Ihre Authenticator-App wurde als zweiter Faktor ausgeschaltet
    recovery_codes_made: Neue Wiederherstellungscodes wurden erzeugt
    recovery_codes_lost: Ihre Wiederherstellungscodes gelten nicht mehr, weil der Dienst aus einer Sicherung wiederhergestellt wurde. Bitte erzeugen Sie neue
    recovery_code_used: Ein Wiederherstellungscode wurde verwendet
    wrong_codes: Jemand hat den ersten Schritt Ihrer Anmeldung bestanden und viele falsche Codes eingegeben
    passkey_added: Ein Passkey wurde hinzugefügt
    passkey_removed: Ein Passkey wurde entfernt
    password_removed: Ihr Passwort wurde entfernt
    removed_by_operator: Ein Administrator hat Ihre zweiten Faktoren und Passkeys entfernt
