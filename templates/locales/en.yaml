# ICU messages. Any of them may use {product}. docs/pages.md#languages says how to add or reword one.

page:
  direction: ltr
  failed_title: 'Error: {title}'
  help: Need help? {link}
  unsaved: What you typed here is not saved yet.

label:
  login: Login
  login_or_email: Login or e-mail address
  email: E-mail address
  password: Password
  new_password: New password
  current_password: Current password
  code: Code
  recovery_code: Recovery code

sign_in:
  title: Sign in
  button: Sign in
  or: or
  with: Continue with {provider}
  back: Back to sign in

register:
  title: Create an account
  button: Create account
  email_optional: Optional. With it, you can reset a forgotten password.
  email_required: Confirm it with the link that we send, and you can sign in.
  have_account: I have an account already
  closed: Registration is closed

forgot:
  title: Forgot your password?
  text: We will mail you a link to choose a new one.
  button: Send the link
  sent_title: Check your mail
  sent_text: If that account has an address that we can use, a link is on its way there. It works for {lifetime}. If you were invited and have no password yet, you get a new invitation.
  no_mail: No mail? If you never confirmed your address, ask with your login. If that does not help, ask the people who run {product}, or whoever invited you.

reset:
  title: Choose a new password
  text: For {login}. This signs the account out everywhere.

invitation:
  title: Welcome
  text: Your login is {login}. Choose a password for it.

verify:
  title: Confirm your address
  text: Use {email} for the account {login}? Confirm only if that account is yours.
  button: Confirm address
  done_title: Address confirmed
  done_text: Thank you. You can now use it to sign in and to reset your password.
  to_account: Go to your account
  continue: Continue
  taken: '{email} already belongs to another account, which is probably yours too. Sign in to that one. If you give it another address, this link works afterwards.'
  of_another: This browser is signed in as {present}, which is another account, so you will be asked to sign in.

revert:
  title: Restore your address
  text: Make {email} the address of {login} again? This signs the account out everywhere, and mails you a link to choose a new password.
  losses: 'These were added in the week before the change or since, and will be removed:'
  password: The present password
  passkeys: '{count, plural, one {A passkey} other {# passkeys}}'
  totp: The authenticator app
  recovery_codes: The present recovery codes
  provider: The linked account at {provider}
  login: The login was changed to {login} in that time. It stays so until you change it on your account page.
  button: Restore address
  former_login: The login goes back to {login} too.

dead_link:
  title: This link no longer works
  ask_again: Ask for a new link
  check_address: Check the address in your account
  invitation: If it was an invitation, asking for a new link gets you a new one.
  used: You have used it already, and that worked.

account:
  title: Your account
  lead: Signed in as {login}
  to_app: Back to the application
  back: Back to your account
  prove_first: To do this, {link} first.
  admin_needs_password: An administrator needs a password for this. Set one with a reset link.
  sign_in_again: sign in again
  one_at_a_time: Save one section before you change another.

profile:
  title: Profile
  about: Empty a field to remove it.
  name: Name
  one_a_line: One on each line.
  unnamed: '(no name)'
  save: Save profile
  required: Required.
  example: 'For example: {example}'
  remove: Remove “{name}”, which no longer fits the profile
  allowed: It must fit the pattern {allowed}

login:
  about: A former login stops working, and nobody else can take it.
  change: Change the login
  save: Save login

email:
  about: With a verified address you can sign in and reset your password.
  verified: Verified
  unverified: Not verified
  resend: Send the link again
  change: Change the address
  hint: Leave it empty to remove the address.
  save: Save address

password:
  hint: 'At least {count, plural, one {# character} other {# characters}}.'
  about: A new password signs you out everywhere else.
  none: You have none, and sign in another way.
  change: Change password
  set: Set password

factor:
  title: One more step
  by_app: Enter the code that your authenticator app shows.
  by_recovery: Enter one of the recovery codes that you saved. Each works once.
  by_passkey: This account signs in with its passkey.
  trust: Trust this browser for 30 days
  button: Continue
  use_app: Use the app
  use_recovery: Use a recovery code

mailed_code:
  title: Sign in with a mailed code
  send: Send the code
  sent: 'If an account has the address {email}, a code is on its way there. It works for {lifetime}. An address that is not confirmed gets a link instead: open it, and then ask for a new code.'
  again: Ask for a new code
  limit: We send at most {count, plural, one {# code} other {# codes}} in {period}. If no more come, wait, or sign in another way.
  other_address: Change the address

security:
  title: Sign-in security
  about: A second step after your password, or a passkey in its place.
  manage: Manage
  back: Back to sign-in security
  since: Since {time}
  prove_first: To change anything here, {link} first.
  prove_to_remove: To remove it, {link} first.
  not_now: Not now

totp:
  title: Authenticator app
  about: After your password, you enter a code from your phone.
  codes: One-time codes
  'on': 'On'
  'off': 'Off'
  set_up: Set up
  replace: Use another app
  set_up_title: Set up your authenticator app
  scan: Scan this with your app, or type in the key below it.
  qr: QR code
  open_app: Open the app on this device
  confirm_hint: The six digits that the app then shows. This signs you out everywhere else.
  turn_on: Turn on
  replaces: Once you turn this on, your present app and your recovery codes stop working. The next page gives you new codes.

totp_off:
  ask: Turn off…
  title: Turn off your authenticator app?
  text: You will no longer be asked for a code, and your recovery codes stop working.
  button: Turn off

recovery:
  title: Recovery codes
  keep: If you lose your phone, each of these lets you in once. Keep them in a safe place; they are not shown again.
  kept: I have saved them
  left: '{count, plural, one {# code is left.} other {# codes are left.}}'
  last: This is your last recovery code. Make new ones as soon as you are signed in.
  none_left: You have no recovery codes left. Without new ones, you cannot sign in if you lose your phone.

renew_codes:
  ask: Make new codes…
  title: Make new recovery codes?
  text: The ones that you have stop working.
  button: Make new codes

passkeys:
  title: Passkeys
  about: Sign in with your fingerprint, face or PIN, and type nothing.
  count: '{count, plural, =0 {You have no passkey.} one {You have # passkey.} other {You have # passkeys.}}'
  sign_in: Use a passkey
  add: Add a passkey
  name: Name
  new_name: Name of a new passkey
  name_hint: Optional. It tells this passkey from your others.
  added: Added {added}
  added_and_used: Added {added}, last used {used}
  change: Change…
  change_of: Change the passkey {name}
  rename: Save name
  remove: Remove this passkey
  failed: No passkey was used. It may have been cancelled or taken too long, or the device cannot check a PIN or a fingerprint.
  unsupported: Passkeys need JavaScript, a secure connection and a browser that has them.
  elsewhere: To use passkeys, open this page at {link}.

no_password:
  about: With a passkey, you can do without one.
  ask: Remove…
  title: Remove your password?
  text: It will no longer sign you in, and your other sessions end. You can set one again at any time.
  button: Remove password

browsers:
  title: Trusted browsers
  about: They are not asked for a code.
  none: You trust none.
  until: Until {time}
  end_of: End the trust in {device}

providers:
  title: Linked providers
  about: Other ways to sign in to this account.
  linked: Linked
  not_linked: Not linked
  since: '{account}, since {time}'
  unknown: this provider

link:
  short: Link
  button: Link {provider}
  title: Link {provider}?
  text: The account that you have just signed in to there will also sign in as {login}.

unlink:
  short: Unlink
  button: Unlink {provider}
  title: Unlink {provider}?
  text: You will no longer be able to sign in through it.

sessions:
  title: Sessions
  about: End any that you do not recognise.
  current: This device
  device: '{browser} on {system}'
  unknown_device: Unknown device
  since: Signed in {time}
  since_from: Signed in {time} from {address}
  end: End
  end_of: End the session of {device}

history:
  title: History
  about: What has happened to your account. If you do not recognise something, change your password.
  empty: Nothing is recorded.
  all: Show all
  older: Older
  newest: Newest
  at: '{time}'
  from: '{time}, from {address}'
  by_staff: '{time}, by our staff'

event:
  user_create: Account created
  user_drop: Account deleted
  user_disable: Account disabled
  user_disable_expired: Account expired
  user_enable: Account enabled
  user_enable_still_expired: Ban ended, account still expired
  user_unlock: Wrong attempts forgotten
  user_invite: Invited
  expiry_change: Expiry changed
  role_change: Roles changed
  profile_change: Profile changed
  metadata_change: Metadata changed
  login_change: Login changed
  email_change: Address changed
  email_undone: Change of address undone
  email_verify: Address verified
  email_unverify: Address no longer verified
  verification_request: Verification link asked for
  password_change: Password changed
  password_change_removed: Password removed
  password_reset: Password set with a link
  reset_request: Reset link asked for
  reset_link: Reset link made
  identity_link: '{provider} linked'
  identity_unlink: '{provider} unlinked'
  factor_change: Second factors changed
  factor_change_totp_on: Authenticator app set up
  factor_change_totp_off: Authenticator app removed
  factor_change_recovery_codes_made: New recovery codes made
  factor_change_recovery_code_used: Recovery code used
  factor_change_wrong_codes: Too many wrong codes
  factor_change_passkey_added: Passkey added
  factor_change_passkey_renamed: Passkey renamed
  factor_change_passkey_removed: Passkey removed
  factor_change_browser_forgotten: Browser no longer trusted
  factor_change_removed_by_operator: All second factors and passkeys removed
  auth_ok: Signed in
  auth_fail: Sign-in failed
  auth_client: Signed in to {client}
  disconnect: Session ended
  disconnect_all: All sessions ended
  access_denied: Access refused
  token_reuse: '{client} signed out, as a token was used twice'
  grant_change_given: Access given to {client}
  grant_change_withdrawn: Access of {client} withdrawn

data:
  title: Your data
  download: Download your data
  about_download: Your profile, providers and sessions, as JSON.
  download_button: Download
  delete: Delete your account
  about_delete: This erases all of it for good.
  delete_button: Delete…

delete:
  title: Delete your account?
  text: This erases {login} with its profile, address and sessions. It cannot be undone.
  button: Delete my account
  keep: Keep my account

sign_out:
  title: Sign out?
  text: You are signed in as {login}.
  button: Sign out
  stay: No, stay signed in
  no_return: The application sent a request that cannot be used, so we cannot lead you back to it.
  done_title: Signed out

consent:
  title: Allow this application?
  text: '{application} asks for access to your account {login}. It will be able to:'
  allow: Allow
  decline: Decline
  other_user: Use another account
  no_access: No access
  role_needed: Your account {login} lacks the role that {application} needs. Ask the people who run {product} for it, or use another account.

scope:
  openid: Know who you are
  profile: See your login, name and picture
  email: See your e-mail address
  roles: See your roles
  offline_access: Keep this access while you are away
  other: Use the permission {name}
  api: Act for you at {name}, which is told your roles

application:
  refused: The application sent a request that cannot be used, or that has expired. Go back to it and try again.
  returning: Returning to the application
  continue: Continue

applications:
  title: Applications
  about: Withdrawing signs you out of an application, until you next sign in to it. One that {product} trusts does not ask for your consent then.
  used: 'Last sign-in {time}. It can: {scopes}'
  withdraw: Withdraw
  withdraw_from: Withdraw access from {application}

device:
  title: Connect a device
  text: Enter the code that the device shows.
  warning: Allow this only if you began it yourself, and your device shows the code {code}.
  allowed: The device is connected
  declined: The device is not connected
  done: You can close this page and go back to the device.
  answered: This code has its answer
  was_allowed: You have allowed this device already. You can withdraw that in your account. To connect it anew, start again on the device.
  was_declined: This device was not allowed. To connect it, start again on the device.

unconfirmed:
  text: Confirm your address first, with the link that we have mailed to {email}. Then you can sign in as {login}.
  none: The account {login} needs a confirmed address before it can sign in. Give one, and we will mail it a link.
  no_mail: No mail, or the wrong address?
  correct: Check the address, and enter your password to get a new link.
  hint: An address works here only once it is confirmed. Use your login, or {link}.
  ask_for_link: ask for a new link
  sent: If an account is waiting for that address to be confirmed, a link is on its way there. If none comes, sign in with your login, or ask the people who run {product}.

bound:
  minimum: At least {count, number, ::.##########}.
  exclusiveMinimum: More than {count, number, ::.##########}.
  maximum: At most {count, number, ::.##########}.
  exclusiveMaximum: Less than {count, number, ::.##########}.
  minLength: At least {count, plural, one {# character} other {# characters}}.
  maxLength: At most {count, plural, one {# character} other {# characters}}.
  minItems: Give at least {count, number}.
  maxItems: Give at most {count, number}.

secret:
  copy: Copy
  copied: Copied

error:
  not_found: Not found
  throttled: Too many attempts
  unavailable: Back in a moment
  other: That did not work
  reference: 'Reference: {id}'
  back: Back to the start
  again: Try again
  to_form: Back to the form
  sign_in_aside: 'Your session has ended, so nothing was done. This page keeps what you typed: sign in in a new tab, and then try again here.'

notice:
  shown_already: That was done already, and what it made is not shown again. If you did not save it, you can have it made anew.
  registered: Your account is ready.
  signed_out: You are signed out.
  deleted: The account is deleted.
  reset: Your password is changed. Sign in with the new one.
  reverted: Your address is back. We have mailed it a link to choose a new password.
  profile: Your profile is saved.
  login: Your login is saved.
  email: Your address is saved.
  mailed: A link is on its way to your address. Open it to confirm the address.
  password: Your password is changed, and your other sessions have ended.
  session: That session has ended.
  withdrawn: The application's access has ended, until you next sign in to it.
  linked: The provider is linked.
  unlinked: The provider is unlinked.
  totp_on: Your authenticator app is on, and your other sessions have ended.
  totp_off: Your authenticator app is off.
  passkey_added: The passkey is added.
  passkey_renamed: The name is saved.
  passkey_removed: The passkey is removed. You can delete it from your device too.
  password_removed: Your password is removed.
  browser_forgotten: That browser is no longer trusted.
  email_removed: Your address is removed.
  unchanged: There was no change to save.
  session_ended: Your session had ended, so nothing was done. Sign in to go on where you were.

field:
  login_empty: This login must not be empty.
  login_long: 'This login must have at most {count, plural, one {# character} other {# characters}}.'
  login_invisible: This login must not contain control or invisible characters.
  login_slash: This login must not contain "/".
  login_reserved: This login is reserved.
  login_taken: This login is taken.
  login_changes: The login has changed too often. It can only go back to a former one.
  email_invalid: This must be an e-mail address of at most 254 characters, such as name@example.com.
  email_required: An address is required.
  email_domain: Addresses at this domain cannot register here.
  password_short: 'This password must have at least {count, plural, one {# character} other {# characters}}.'
  password_long: 'This password must have at most {count, plural, one {# character} other {# characters}}.'
  password_common: This password is too common or too easy to guess; several unrelated words make a good one.
  password_for_deletion: Your address was changed lately, so enter your password to delete the account.
  password_wrong: This password is wrong.
  profile_large: The profile would be too large.
  code_wrong: This code is wrong, or was used already.
  challenge_dead: That sign-in took too long, or was already finished. Start again.
  passkey_refused: That passkey did not work here. Try again, or take another way.
  passkey_name: The name must be one line of at most {count, plural, one {# character} other {# characters}}.
  profile_required: This is required.
  profile_incomplete: At least one more of these fields must be filled in.
  profile_unwanted: This is not allowed. Empty it.
  profile_read_only: Only the people who run {product} can change this.
  profile_invalid: This value is not allowed.
  profile_number: This must be a number.
  profile_integer: This must be a whole number.
  profile_date: This must be a date, such as 2024-12-31.
  profile_short: 'This must have at least {count, plural, one {# character} other {# characters}}.'
  profile_long: 'This must have at most {count, plural, one {# character} other {# characters}}.'
  profile_min: This must be at least {count, number, ::.##########}.
  profile_max: This must be at most {count, number, ::.##########}.
  user_code: This code is wrong, expired or already used. Start again on the device.
  role_needed: Your account lacks the role that this application needs.
  form_overtaken: Nothing was done yet, since a sign-in or an outage came in between. Check the form, and send it again.
  form_other_user: Nothing was done, since another account is signed in now. This page is for that account.
  form_no_cookie: Nothing was done yet. Make sure that cookies are allowed, and send the form again.
  changed_elsewhere: This was changed elsewhere in the meantime, to “{value}”. Save again to replace that.
  emptied_elsewhere: This was emptied elsewhere in the meantime. Save again to fill it.
  password_needed: You signed in a while ago. Enter your current password.
  email_guarded: Your account has a second factor, so only the people who run {product} can change this address.
  code_mailed: This code does not work. Only the newest one that you asked for here does, and for five tries. Check the latest mail, or ask for a new code.
  enrolment_replaced: That key has expired, and another tab has begun anew. Remove it from your app, and scan this one.
  profile_choice: This must be one of the choices.
  profile_form: This is not written in the form that is expected here.
  profile_url: This must be a whole web address with no spaces, such as https://example.com.
  profile_time: This must be a time with seconds and a zone, such as 09:30:00Z or 09:30:00+01:00.
  profile_date_time: This must be a date and a time with seconds and a zone, such as 2024-12-31T09:30:00Z.
  profile_above: This must be more than {count, number, ::.##########}.
  profile_below: This must be less than {count, number, ::.##########}.
  profile_multiple: This must be a multiple of {count, number, ::.##########}.
  profile_few: Give at least {count, number}.
  profile_many: Give at most {count, number}.
  profile_repeated: Give each only once.
  return_to_long: The link that brought you here is too long to lead back to. Open the application's first page, and sign in from there.

problem:
  invalid_credentials: The login or the password is wrong.
  account_disabled: This account is disabled.
  email_not_verified: Confirm your address first, with the link that we have mailed to it. If your account has none, ask the people who run {product}.
  registration_closed: You need an invitation to join. Ask the people who run {product}.
  reauthentication_required: You signed in a while ago. Sign in again to do this.
  throttled: Too many attempts; try again in {wait}.
  precondition_failed: This was changed elsewhere in the meantime. Check it, and save again.
  invalid_token: This link has expired or was already used.
  email_taken: Another account has verified this address.
  nothing_to_verify: The account has no unverified address.
  identity_taken: That account is linked to another user.
  already_linked: Another account at this provider is linked; unlink it first.
  last_way_in: This is the only way to sign in; set a password, add a passkey or link a provider first.
  access_denied: The sign-in was cancelled at the provider.
  provider_failed: The provider did not answer as it should. Try again.
  invalid_state: That sign-in took too long, or was already finished. Try again.
  sign_in_failed: The sign-in did not go through. Try again later.
  return_to: The link that brought you here leads on to a site that is not allowed.
  forbidden: 'Nothing was done: the form is out of date, or came from another site. Open the page again, with cookies allowed.'
  not_found: There is no such page, or what it was about is gone.
  unavailable: The service is unavailable for the moment, and nothing was changed. Try again shortly.
  overloaded: The service is busy, and nothing was changed. Try again shortly.
  store_full: The service cannot store anything more for now. Try again later.
  outcome_unknown: The service was interrupted, so this may or may not have happened. Check before you try again.
  internal_error: Something went wrong on our side.
  other: The request could not be understood.
  enrolment_required: 'Your account needs a second factor: an authenticator app or a passkey.'
  deletion_waits: Your address was changed lately, and that can still be undone. You can delete the account in {wait}, or ask the people who run {product}.
  last_factor: Your account must have a second factor. Set up another first.
  not_enrolling: That setup took too long, or was already finished. If you missed your recovery codes, make new ones.
  passkey_exists: This device has a passkey for your account already.
  too_many_passkeys: You have as many passkeys as you can. Remove one first.
  passkeys_unavailable: Passkeys are not set up for {product}.
  secret_key_needed: Authenticator apps do not work until the people who run {product} set BURROW_SECRET_KEY right. Recovery codes and passkeys do.
  body_too_large: The form holds too much text, and nothing was done. Shorten it, and send it again.
  was_unavailable: The service was unavailable, and nothing was changed. Try again.

duration:
  second: '{count, plural, one {# second} other {# seconds}}'
  minute: '{count, plural, one {# minute} other {# minutes}}'
  hour: '{count, plural, one {# hour} other {# hours}}'
  day: '{count, plural, one {# day} other {# days}}'

mail:
  login: 'Login: {login}'
  removed_providers: '{count, plural, one {A sign-in provider that was linked before this address was confirmed has been removed: {providers}. If it was yours, link it again.} other {The sign-in providers that were linked before this address was confirmed have been removed: {providers}. If they were yours, link them again.}}'
  removed_passkeys: '{count, plural, one {A passkey that was added before this address was confirmed has been removed. If it was yours, add it again.} other {# passkeys that were added before this address was confirmed have been removed. If they were yours, add them again.}}'
  verify_email:
    subject: Confirm your e-mail address
    text: Somebody has given this address for an account at {product}.
    button: Confirm the address
    about_link: The link works once, within {lifetime}. If the account is not yours, ignore this mail.
  reset_password:
    subject: Reset your password
    text: Somebody asked to reset the password of your {product} account.
    button: Choose a new password
    about_link: The link works once, within {lifetime}. If it was not you who asked, ignore this mail; your password stays as it is.
  invitation:
    subject: You are invited to {product}
    text: An account at {product} has been made for you.
    button: Choose your password
    about_link: The link works once, within {lifetime}. After that, ask for a new invitation.
  password_changed:
    subject: Your password was changed
    text: The password of your {product} account was changed on {time}.
    advice: If that was not you, reset the password now and tell the people who run {product}.
  login_changed:
    subject: Your login was changed
    text: Since {time}, your {product} account has a new login.
    advice: If that was not you, reset the password now and tell the people who run {product}.
  email_changed:
    subject: Your e-mail address was changed
    text: Since {time}, your {product} account no longer uses this address.
    button: Undo the change
    about_link: Use it if you did not make the change, or mistyped the new address. The link works once, within {lifetime}.
    advice: If you did not change it, tell the people who run {product} at once.
  provider_linked:
    subject: A new way to sign in was added
    text: On {time}, an account at a sign-in provider was linked to your {product} account.
    advice: If that was not you, sign in, unlink it and change your password. A new password alone does not shut it out.
  account_deleted:
    subject: Your account was deleted
    text: Your {product} account was deleted on {time}, with all its data.
    advice: If that was not you, tell the people who run {product} at once.
  sign_in_code:
    subject: Your sign-in code
    text: 'Enter this code to sign in to {product}:'
    advice: It works once, within {lifetime}. Tell it to nobody. If it was not you who asked, ignore this mail.
  factors_changed:
    text: 'This happened to your {product} account on {time}:'
    advice: If that was not you, change your password, check your passkeys and tell the people who run {product}.
    totp_on: An authenticator app was set up as your second factor
    totp_off: Your authenticator app was turned off as a second factor
    recovery_codes_made: New recovery codes were made
    recovery_codes_lost: Your recovery codes ended when the service was restored from a backup, so please make new ones
    recovery_code_used: A recovery code was used
    wrong_codes: Somebody passed the first step of your sign-in, and entered many wrong codes
    passkey_added: A passkey was added
    passkey_removed: A passkey was removed
    password_removed: Your password was removed
    removed_by_operator: An operator removed your second factors and passkeys
