# Model-written, and not reviewed by a native speaker.

page:
  direction: ltr
  failed_title: 'Error: {title}'
  help: ¿Necesitas ayuda? {link}
  unsaved: Lo que escribiste aquí aún no está guardado.

label:
  login: Nombre de usuario
  login_or_email: Usuario o correo electrónico
  email: Correo electrónico
  password: Contraseña
  new_password: Nueva contraseña
  current_password: Contraseña actual
  code: Código
  recovery_code: Código de recuperación

sign_in:
  title: Iniciar sesión
  button: Iniciar sesión
  or: o
  with: Continuar con {provider}
  back: Volver al inicio de sesión

register:
  title: Crear una cuenta
  button: Crear cuenta
  email_optional: Opcional. Te permite restablecer la contraseña si la olvidas.
  email_required: Confírmalo con el enlace que te enviaremos para poder iniciar sesión.
  have_account: Ya tengo una cuenta
  closed: El registro está cerrado

forgot:
  title: ¿Olvidaste la contraseña?
  text: Te enviaremos un enlace para elegir una nueva.
  button: Enviar el enlace
  sent_title: Revisa tu correo
  sent_text: Si esa cuenta tiene una dirección que podamos usar, le hemos enviado un enlace. Es válido durante {lifetime}. Si te invitaron y aún no tienes contraseña, recibirás una nueva invitación.
  no_mail: ¿No llega nada? Si nunca confirmaste tu dirección, pídelo con tu nombre de usuario. Si tampoco funciona, contacta con el equipo de {product} o con quien te invitó.

reset:
  title: Elige una nueva contraseña
  text: Para {login}. Se cerrarán todas las sesiones de la cuenta.

invitation:
  title: Te damos la bienvenida
  text: Tu nombre de usuario es {login}. Elige una contraseña.

verify:
  title: Confirma tu dirección
  text: ¿Usar {email} para la cuenta {login}? Confirma solo si la cuenta es tuya.
  button: Confirmar dirección
  done_title: Dirección confirmada
  done_text: Gracias. Ya puedes usarla para iniciar sesión y restablecer la contraseña.
  to_account: Ir a tu cuenta
  continue: Continuar
  taken: '{email} ya pertenece a otra cuenta, que probablemente también es tuya. Inicia sesión en ella. Si le pones otra dirección, este enlace funcionará después.'
  of_another: En este navegador está abierta la sesión de {present}, que es otra cuenta, así que tendrás que iniciar sesión.

revert:
  title: Recupera tu dirección
  text: ¿Volver a usar {email} como dirección de {login}? Se cerrarán todas las sesiones y te enviaremos un enlace para elegir otra contraseña.
  losses: 'Esto se añadió en la semana anterior al cambio o después, y se quitará:'
  password: La contraseña actual
  passkeys: '{count, plural, one {Una llave de acceso} other {# llaves de acceso}}'
  totp: La aplicación de autenticación
  recovery_codes: Los códigos de recuperación actuales
  provider: La cuenta vinculada de {provider}
  login: En ese tiempo, el nombre de usuario se cambió a {login}. Seguirá así hasta que lo cambies en la página de tu cuenta.
  button: Recuperar dirección
  former_login: El nombre de usuario también volverá a ser {login}.

dead_link:
  title: Este enlace ya no funciona
  ask_again: Pedir un enlace nuevo
  check_address: Revisar la dirección en tu cuenta
  invitation: Si era una invitación, recibirás otra al pedir un enlace nuevo.
  used: Ya lo has usado, y funcionó.

account:
  title: Tu cuenta
  lead: Sesión iniciada como {login}
  to_app: Volver a la aplicación
  back: Volver a tu cuenta
  prove_first: Para hacerlo, primero {link}.
  admin_needs_password: Para esto, una cuenta de administración necesita una contraseña. Créala con un enlace de restablecimiento.
  sign_in_again: vuelve a iniciar sesión
  one_at_a_time: Guarda una sección antes de cambiar otra.

profile:
  title: Perfil
  about: Vacía un campo para quitarlo.
  name: Nombre
  one_a_line: Uno por línea.
  unnamed: '(sin nombre)'
  save: Guardar perfil
  required: Obligatorio.
  example: 'Por ejemplo: {example}'
  remove: Quitar «{name}», que ya no encaja en el perfil
  allowed: Debe seguir el patrón {allowed}

login:
  about: El nombre anterior deja de funcionar y nadie más puede usarlo.
  change: Cambiar el nombre de usuario
  save: Guardar nombre

email:
  about: Con una dirección confirmada puedes iniciar sesión y restablecer la contraseña.
  verified: Confirmada
  unverified: Sin confirmar
  resend: Reenviar el enlace
  change: Cambiar la dirección
  hint: Déjalo vacío para quitar la dirección.
  save: Guardar dirección

password:
  hint: 'Al menos {count, plural, one {# carácter} other {# caracteres}}.'
  about: Una contraseña nueva cierra tus demás sesiones.
  none: No tienes; inicias sesión de otra forma.
  change: Cambiar contraseña
  set: Establecer contraseña

factor:
  title: Un paso más
  by_app: Introduce el código que muestra tu aplicación de autenticación.
  by_recovery: Introduce uno de los códigos de recuperación que guardaste. Cada uno sirve una vez.
  by_passkey: Esta cuenta inicia sesión con su llave de acceso.
  trust: Confiar en este navegador durante 30 días
  button: Continuar
  use_app: Usar la aplicación
  use_recovery: Usar un código de recuperación

mailed_code:
  title: Entrar con un código por correo
  send: Enviar el código
  sent: 'Si hay una cuenta con la dirección {email}, le hemos enviado un código. Es válido durante {lifetime}. Una dirección sin confirmar recibe un enlace: ábrelo y pide después otro código.'
  again: Pedir otro código
  limit: Enviamos como máximo {count, plural, one {# código} other {# códigos}} en {period}. Si no llegan más, espera o inicia sesión de otra forma.
  other_address: Cambiar la dirección

security:
  title: Seguridad del acceso
  about: Un segundo paso tras la contraseña, o una llave de acceso en su lugar.
  manage: Gestionar
  back: Volver a la seguridad
  since: Desde el {time}
  prove_first: Para cambiar algo aquí, primero {link}.
  prove_to_remove: Para quitarla, primero {link}.
  not_now: Ahora no

totp:
  title: Aplicación de autenticación
  about: Después de la contraseña, introduces un código de tu teléfono.
  codes: Verificación con código
  'on': Activada
  'off': Desactivada
  set_up: Configurar
  replace: Cambiar de aplicación
  set_up_title: Configura tu aplicación de autenticación
  scan: Escanea esto con tu aplicación o escribe la clave que hay debajo.
  qr: Código QR
  open_app: Abrir la aplicación en este dispositivo
  confirm_hint: Los seis dígitos que muestre la aplicación. Se cerrarán tus otras sesiones.
  turn_on: Activar
  replaces: Al activarla, tu aplicación actual y tus códigos de recuperación dejarán de funcionar. La página siguiente te dará códigos nuevos.

totp_off:
  ask: Desactivar…
  title: ¿Desactivar la aplicación de autenticación?
  text: Ya no se te pedirá un código, y tus códigos de recuperación dejarán de servir.
  button: Desactivar

recovery:
  title: Códigos de recuperación
  keep: Si pierdes el teléfono, cada uno te deja entrar una vez. Guárdalos en un lugar seguro; no se mostrarán de nuevo.
  kept: Ya los he guardado
  left: '{count, plural, one {Queda # código.} other {Quedan # códigos.}}'
  last: Este es tu último código de recuperación. Genera otros en cuanto inicies sesión.
  none_left: No te quedan códigos de recuperación. Sin otros nuevos, no podrás iniciar sesión si pierdes el teléfono.

renew_codes:
  ask: Crear otros…
  title: ¿Crear nuevos códigos de recuperación?
  text: Los que tienes dejarán de servir.
  button: Crear códigos nuevos

passkeys:
  title: Llaves de acceso
  about: Entra con tu huella, tu cara o tu PIN, sin escribir nada.
  count: '{count, plural, =0 {No tienes ninguna llave de acceso.} one {Tienes # llave de acceso.} other {Tienes # llaves de acceso.}}'
  sign_in: Usar una llave de acceso
  add: Añadir una llave de acceso
  name: Nombre
  new_name: Nombre de una llave nueva
  name_hint: Opcional. Distingue esta llave de las demás.
  added: Añadida el {added}
  added_and_used: Añadida el {added}, último uso el {used}
  change: Cambiar…
  change_of: Cambiar la llave de acceso {name}
  rename: Guardar el nombre
  remove: Quitar esta llave de acceso
  failed: No se ha usado ninguna llave de acceso. Puede que se cancelara, que tardara demasiado o que el dispositivo no compruebe un PIN ni una huella.
  unsupported: Las llaves de acceso necesitan JavaScript, una conexión segura y un navegador compatible.
  elsewhere: Para usar llaves de acceso, abre esta página en {link}.

no_password:
  about: Con una llave de acceso puedes prescindir de ella.
  ask: Quitar…
  title: ¿Quitar la contraseña?
  text: Ya no servirá para entrar y se cerrarán tus otras sesiones. Puedes poner otra cuando quieras.
  button: Quitar la contraseña

browsers:
  title: Navegadores de confianza
  about: No se les pide ningún código.
  none: No confías en ninguno.
  until: Hasta el {time}
  end_of: Dejar de confiar en {device}

providers:
  title: Proveedores vinculados
  about: Otras formas de entrar en esta cuenta.
  linked: Vinculado
  not_linked: Sin vincular
  since: '{account}, desde el {time}'
  unknown: este proveedor

link:
  short: Vincular
  button: Vincular {provider}
  title: ¿Vincular {provider}?
  text: La cuenta con la que acabas de entrar allí también iniciará sesión como {login}.

unlink:
  short: Desvincular
  button: Desvincular {provider}
  title: ¿Desvincular {provider}?
  text: Ya no podrás iniciar sesión con él.

sessions:
  title: Sesiones
  about: Cierra las que no reconozcas.
  current: Este dispositivo
  device: '{browser} en {system}'
  unknown_device: Dispositivo desconocido
  since: Iniciada el {time}
  since_from: Iniciada el {time} desde {address}
  end: Cerrar
  end_of: Cerrar la sesión de {device}

history:
  title: Historial
  about: Lo que ha pasado con tu cuenta. Si no reconoces algo, cambia tu contraseña.
  empty: No hay nada registrado.
  all: Mostrar todo
  older: Anteriores
  newest: Más recientes
  at: '{time}'
  from: '{time}, desde {address}'
  by_staff: '{time}, por nuestro equipo'

event:
  user_create: Cuenta creada
  user_drop: Cuenta eliminada
  user_disable: Cuenta desactivada
  user_disable_expired: Cuenta caducada
  user_enable: Cuenta activada
  user_enable_still_expired: Bloqueo terminado, la cuenta sigue caducada
  user_unlock: Intentos fallidos olvidados
  user_invite: Invitación enviada
  expiry_change: Caducidad cambiada
  role_change: Roles cambiados
  profile_change: Perfil cambiado
  metadata_change: Metadatos cambiados
  login_change: Usuario cambiado
  email_change: Dirección cambiada
  email_undone: Cambio de dirección deshecho
  email_verify: Dirección verificada
  email_unverify: La dirección ya no está verificada
  verification_request: Enlace de verificación solicitado
  password_change: Contraseña cambiada
  password_change_removed: Contraseña eliminada
  password_reset: Contraseña establecida con un enlace
  reset_request: Enlace de restablecimiento solicitado
  reset_link: Enlace de restablecimiento creado
  identity_link: '{provider} vinculado'
  identity_unlink: '{provider} desvinculado'
  factor_change: Segundos factores cambiados
  factor_change_totp_on: Aplicación de autenticación configurada
  factor_change_totp_off: Aplicación de autenticación eliminada
  factor_change_recovery_codes_made: Nuevos códigos de recuperación creados
  factor_change_recovery_code_used: Código de recuperación usado
  factor_change_wrong_codes: Demasiados códigos incorrectos
  factor_change_passkey_added: Llave de acceso añadida
  factor_change_passkey_renamed: Llave de acceso renombrada
  factor_change_passkey_removed: Llave de acceso eliminada
  factor_change_browser_forgotten: El navegador ya no es de confianza
  factor_change_removed_by_operator: Todos los segundos factores y llaves de acceso eliminados
  auth_ok: Sesión iniciada
  auth_fail: Inicio de sesión fallido
  auth_client: Sesión iniciada en {client}
  disconnect: Sesión cerrada
  disconnect_all: Todas las sesiones cerradas
  access_denied: Acceso denegado
  token_reuse: Sesión de {client} cerrada, porque un token se usó dos veces
  grant_change_given: Acceso concedido a {client}
  grant_change_withdrawn: Acceso de {client} retirado

data:
  title: Tus datos
  download: Descargar tus datos
  about_download: Tu perfil, proveedores y sesiones, en JSON.
  download_button: Descargar
  delete: Eliminar tu cuenta
  about_delete: Se borrará todo para siempre.
  delete_button: Eliminar…

delete:
  title: ¿Eliminar tu cuenta?
  text: Se borrará {login} con su perfil, dirección y sesiones. No se puede deshacer.
  button: Eliminar mi cuenta
  keep: Conservar mi cuenta

sign_out:
  title: ¿Cerrar sesión?
  text: Has iniciado sesión como {login}.
  button: Cerrar sesión
  stay: No, mantener la sesión
  no_return: La aplicación envió una solicitud que no se puede usar, así que no podemos llevarte de vuelta a ella.
  done_title: Sesión cerrada

consent:
  title: ¿Permitir esta aplicación?
  text: '{application} pide acceso a tu cuenta {login}. Podrá:'
  allow: Permitir
  decline: Rechazar
  other_user: Usar otra cuenta
  no_access: Sin acceso
  role_needed: Tu cuenta {login} no tiene el rol que {application} necesita. Pídeselo al equipo de {product} o usa otra cuenta.

scope:
  openid: Saber quién eres
  profile: Ver tu nombre de usuario, tu nombre y tu foto
  email: Ver tu dirección de correo
  roles: Ver tus roles
  offline_access: Conservar este acceso cuando no estés
  other: Usar el permiso {name}
  api: Actuar en tu nombre en {name}, que conocerá tus roles

application:
  refused: La solicitud de la aplicación no es válida o ha caducado. Vuelve a ella e inténtalo de nuevo.
  returning: Volviendo a la aplicación
  continue: Continuar

applications:
  title: Aplicaciones
  about: Al retirar el acceso se cierra tu sesión en la aplicación, hasta que vuelvas a entrar en ella. Si {product} confía en ella, no te pedirá permiso entonces.
  used: 'Último inicio de sesión: {time}. Puede: {scopes}'
  withdraw: Retirar
  withdraw_from: Retirar el acceso a {application}

device:
  title: Conectar un dispositivo
  text: Escribe el código que muestra el dispositivo.
  warning: Permítelo solo si lo has iniciado tú y tu dispositivo muestra el código {code}.
  allowed: El dispositivo está conectado
  declined: El dispositivo no está conectado
  done: Puedes cerrar esta página y volver al dispositivo.
  answered: Este código ya tiene respuesta
  was_allowed: Ya has autorizado este dispositivo. Puedes retirarle el acceso en tu cuenta. Para conectarlo otra vez, empieza de nuevo en el dispositivo.
  was_declined: Este dispositivo no se autorizó. Para conectarlo, empieza de nuevo en el dispositivo.

unconfirmed:
  text: Confirma primero tu dirección con el enlace que hemos enviado a {email}. Después podrás iniciar sesión como {login}.
  none: La cuenta {login} necesita una dirección confirmada para iniciar sesión. Indica una y le enviaremos un enlace.
  no_mail: ¿No llega nada o la dirección está mal?
  correct: Revisa la dirección y escribe tu contraseña para recibir otro enlace.
  hint: Una dirección solo sirve aquí cuando está confirmada. Usa tu nombre de usuario o {link}.
  ask_for_link: pide un enlace nuevo
  sent: Si hay una cuenta pendiente de confirmar esa dirección, le hemos enviado un enlace. Si no llega, inicia sesión con tu nombre de usuario o contacta con el equipo de {product}.

bound:
  minimum: Como mínimo {count, number, ::.##########}.
  exclusiveMinimum: Más de {count, number, ::.##########}.
  maximum: Como máximo {count, number, ::.##########}.
  exclusiveMaximum: Menos de {count, number, ::.##########}.
  minLength: Al menos {count, plural, one {# carácter} other {# caracteres}}.
  maxLength: Como máximo {count, plural, one {# carácter} other {# caracteres}}.
  minItems: Indica al menos {count, number}.
  maxItems: Indica como máximo {count, number}.

secret:
  copy: Copiar
  copied: Copiado

error:
  not_found: No encontrado
  throttled: Demasiados intentos
  unavailable: Volvemos enseguida
  other: No ha funcionado
  reference: 'Referencia: {id}'
  back: Volver al inicio
  again: Reintentar
  to_form: Volver al formulario
  sign_in_aside: 'Tu sesión ha terminado y no se ha hecho nada. Esta página conserva lo que escribiste: inicia sesión en otra pestaña y vuelve a intentarlo aquí.'

notice:
  shown_already: Eso ya está hecho y el resultado no se vuelve a mostrar. Si no se guardó, se puede generar de nuevo.
  registered: Tu cuenta está lista.
  signed_out: Has cerrado la sesión.
  deleted: La cuenta se ha eliminado.
  reset: Tu contraseña ha cambiado. Inicia sesión con la nueva.
  reverted: Has recuperado tu dirección. Te hemos enviado un enlace para elegir otra contraseña.
  profile: Tu perfil se ha guardado.
  login: Tu nombre de usuario se ha guardado.
  email: Tu dirección se ha guardado.
  mailed: Hemos enviado un enlace a tu dirección. Ábrelo para confirmarla.
  password: Tu contraseña ha cambiado y tus demás sesiones se han cerrado.
  session: Esa sesión se ha cerrado.
  withdrawn: La aplicación no tendrá acceso hasta que vuelvas a iniciar sesión en ella.
  linked: El proveedor se ha vinculado.
  unlinked: El proveedor se ha desvinculado.
  totp_on: Tu aplicación de autenticación está activada y se han cerrado tus otras sesiones.
  totp_off: Tu aplicación de autenticación está desactivada.
  passkey_added: Se ha añadido la llave de acceso.
  passkey_renamed: Se ha guardado el nombre.
  passkey_removed: Se ha quitado la llave de acceso. Puedes borrarla también de tu dispositivo.
  password_removed: Se ha quitado tu contraseña.
  browser_forgotten: Ese navegador ya no es de confianza.
  email_removed: Tu dirección se ha eliminado.
  unchanged: No había cambios que guardar.
  session_ended: Tu sesión había terminado y no se ha hecho nada. Inicia sesión para seguir donde estabas.

field:
  login_empty: El nombre de usuario no puede estar vacío.
  login_long: 'El nombre de usuario puede tener como máximo {count, plural, one {# carácter} other {# caracteres}}.'
  login_invisible: El nombre de usuario no puede contener caracteres de control ni invisibles.
  login_slash: El nombre de usuario no puede contener «/».
  login_reserved: Este nombre de usuario está reservado.
  login_taken: Este nombre de usuario ya está en uso.
  login_changes: El nombre ha cambiado demasiadas veces. Solo puedes volver a uno anterior.
  email_invalid: Debe ser una dirección de correo de 254 caracteres como máximo, como name@example.com.
  email_required: La dirección es obligatoria.
  email_domain: Las direcciones de este dominio no pueden registrarse aquí.
  password_short: 'La contraseña debe tener al menos {count, plural, one {# carácter} other {# caracteres}}.'
  password_long: 'La contraseña puede tener como máximo {count, plural, one {# carácter} other {# caracteres}}.'
  password_common: Esta contraseña es demasiado fácil de adivinar. Usa varias palabras sin relación entre sí.
  password_for_deletion: Tu dirección cambió hace poco, así que escribe tu contraseña para eliminar la cuenta.
  password_wrong: La contraseña es incorrecta.
  profile_large: El perfil sería demasiado grande.
  code_wrong: Este código es incorrecto o ya se ha usado.
  challenge_dead: Ese inicio de sesión tardó demasiado o ya terminó. Empieza de nuevo.
  passkey_refused: Esa llave de acceso no ha funcionado aquí. Inténtalo de nuevo o de otra forma.
  passkey_name: El nombre debe ser una línea de como máximo {count, plural, one {# carácter} other {# caracteres}}.
  profile_required: Este dato es obligatorio.
  profile_incomplete: Hay que rellenar al menos uno más de estos campos.
  profile_unwanted: Este dato no está permitido. Vacía el campo.
  profile_read_only: Solo el equipo de {product} puede cambiar esto.
  profile_invalid: Este valor no está permitido.
  profile_number: Debe ser un número.
  profile_integer: Debe ser un número entero.
  profile_date: Debe ser una fecha, como 2024-12-31.
  profile_short: 'Debe tener al menos {count, plural, one {# carácter} other {# caracteres}}.'
  profile_long: 'Puede tener como máximo {count, plural, one {# carácter} other {# caracteres}}.'
  profile_min: Debe ser como mínimo {count, number, ::.##########}.
  profile_max: Debe ser como máximo {count, number, ::.##########}.
  user_code: Este código es incorrecto, ha caducado o ya se ha usado. Empieza de nuevo en el dispositivo.
  role_needed: Tu cuenta no tiene el rol que exige esta aplicación.
  form_overtaken: Aún no se ha hecho nada, porque hubo un inicio de sesión o una interrupción de por medio. Revisa el formulario y envíalo de nuevo.
  form_other_user: No se ha hecho nada, porque ahora hay otra cuenta con la sesión abierta. Esta página es de esa cuenta.
  form_no_cookie: Aún no se ha hecho nada. Comprueba que las cookies están permitidas y envía el formulario de nuevo.
  changed_elsewhere: Mientras tanto, esto se cambió en otro lugar a «{value}». Guarda de nuevo para sustituirlo.
  emptied_elsewhere: Mientras tanto, esto se vació en otro lugar. Guarda de nuevo para rellenarlo.
  password_needed: Iniciaste sesión hace un rato. Escribe tu contraseña actual.
  email_guarded: Tu cuenta tiene un segundo factor, así que solo el equipo de {product} puede cambiar esta dirección.
  code_mailed: Este código no sirve. Solo vale el último que pediste aquí, y durante cinco intentos. Mira el correo más reciente o pide otro código.
  enrolment_replaced: Esa clave caducó y en otra pestaña se empezó de nuevo. Quítala de tu aplicación y escanea esta.
  profile_choice: Debe ser una de las opciones.
  profile_form: No está escrito en el formato que se espera aquí.
  profile_url: Debe ser una dirección web completa y sin espacios, como https://example.com.
  profile_time: Debe ser una hora con segundos y zona, como 09:30:00Z o 09:30:00+01:00.
  profile_date_time: Debe ser una fecha y una hora con segundos y zona, como 2024-12-31T09:30:00Z.
  profile_above: Debe ser mayor que {count, number, ::.##########}.
  profile_below: Debe ser menor que {count, number, ::.##########}.
  profile_multiple: Debe ser un múltiplo de {count, number, ::.##########}.
  profile_few: Indica al menos {count, number}.
  profile_many: Indica como máximo {count, number}.
  profile_repeated: Indica cada elemento una sola vez.
  return_to_long: El enlace que te trajo aquí es demasiado largo para volver a él. Abre la página inicial de la aplicación e inicia sesión desde allí.

problem:
  invalid_credentials: El usuario o la contraseña son incorrectos.
  account_disabled: Esta cuenta está desactivada.
  email_not_verified: Confirma primero tu dirección con el enlace que te hemos enviado. Si tu cuenta no tiene ninguna, contacta con el equipo de {product}.
  registration_closed: Necesitas una invitación. Contacta con el equipo de {product}.
  reauthentication_required: Iniciaste sesión hace un rato. Vuelve a iniciar sesión para hacer esto.
  throttled: Demasiados intentos. Vuelve a intentarlo en {wait}.
  precondition_failed: Esto ha cambiado en otro lugar mientras tanto. Revísalo y vuelve a guardar.
  invalid_token: Este enlace ha caducado o ya se ha usado.
  email_taken: Otra cuenta ha confirmado esta dirección.
  nothing_to_verify: La cuenta no tiene ninguna dirección sin confirmar.
  identity_taken: Esa cuenta está vinculada a otro usuario.
  already_linked: Ya hay otra cuenta de este proveedor vinculada. Desvincúlala primero.
  last_way_in: Es la única forma de iniciar sesión. Establece antes una contraseña, añade una llave de acceso o vincula un proveedor.
  access_denied: El inicio de sesión se canceló en el proveedor.
  provider_failed: El proveedor no respondió como debía. Vuelve a intentarlo.
  invalid_state: Ese inicio de sesión tardó demasiado o ya había terminado. Vuelve a intentarlo.
  sign_in_failed: No se pudo iniciar sesión. Inténtalo más tarde.
  return_to: El enlace que te trajo aquí lleva a un sitio no permitido.
  forbidden: 'No se ha hecho nada: el formulario ha caducado o viene de otro sitio. Permite las cookies y abre la página de nuevo.'
  not_found: Esta página no existe, o su contenido ya no está.
  unavailable: El servicio no está disponible ahora y no se ha cambiado nada. Inténtalo en un momento.
  overloaded: El servicio está ocupado y no se ha cambiado nada. Inténtalo en un momento.
  store_full: El servicio no puede guardar nada más por ahora. Inténtalo más tarde.
  outcome_unknown: El servicio se interrumpió y no se sabe si se hizo. Compruébalo antes de repetirlo.
  internal_error: Algo ha fallado por nuestra parte.
  other: No se pudo entender la solicitud.
  enrolment_required: 'Tu cuenta necesita un segundo factor: una aplicación de autenticación o una llave de acceso.'
  deletion_waits: Tu dirección cambió hace poco, y eso aún se puede deshacer. Podrás eliminar la cuenta dentro de {wait}, o puedes pedírselo al equipo de {product}.
  last_factor: Tu cuenta debe tener un segundo factor. Configura otro primero.
  not_enrolling: Esa configuración tardó demasiado o ya terminó. Si no guardaste los códigos de recuperación, crea otros.
  passkey_exists: Este dispositivo ya tiene una llave de acceso para tu cuenta.
  too_many_passkeys: No puedes tener más llaves de acceso. Quita una primero.
  passkeys_unavailable: Las llaves de acceso no están configuradas en {product}.
  secret_key_needed: Las aplicaciones de autenticación no funcionarán hasta que los responsables de {product} configuren bien BURROW_SECRET_KEY. Los códigos de recuperación y las llaves de acceso sí funcionan.
  body_too_large: El formulario tiene demasiado texto y no se ha hecho nada. Acórtalo y envíalo de nuevo.
  was_unavailable: El servicio no estaba disponible y no se cambió nada. Inténtalo de nuevo.

duration:
  second: '{count, plural, one {# segundo} other {# segundos}}'
  minute: '{count, plural, one {# minuto} other {# minutos}}'
  hour: '{count, plural, one {# hora} other {# horas}}'
  day: '{count, plural, one {# día} other {# días}}'

mail:
  login: 'Nombre de usuario: {login}'
  removed_providers: '{count, plural, one {Se ha quitado un proveedor vinculado antes de confirmar esta dirección: {providers}. Si era tuyo, vuelve a vincularlo.} other {Se han quitado los proveedores vinculados antes de confirmar esta dirección: {providers}. Si eran tuyos, vuelve a vincularlos.}}'
  removed_passkeys: '{count, plural, one {Se ha quitado una llave de acceso añadida antes de confirmar esta dirección. Si era tuya, añádela de nuevo.} other {Se han quitado # llaves de acceso añadidas antes de confirmar esta dirección. Si eran tuyas, añádelas de nuevo.}}'
  verify_email:
    subject: Confirma tu correo electrónico
    text: Alguien ha indicado esta dirección para una cuenta de {product}.
    button: Confirmar la dirección
    about_link: El enlace sirve una vez y es válido durante {lifetime}. Si la cuenta no es tuya, ignora este mensaje.
  reset_password:
    subject: Restablece tu contraseña
    text: Alguien ha pedido restablecer la contraseña de tu cuenta de {product}.
    button: Elegir una nueva contraseña
    about_link: El enlace sirve una vez y es válido durante {lifetime}. Si no lo has pedido tú, ignora este mensaje; tu contraseña no cambiará.
  invitation:
    subject: Tienes una invitación a {product}
    text: Se ha creado una cuenta de {product} para ti.
    button: Elegir tu contraseña
    about_link: El enlace sirve una vez y es válido durante {lifetime}. Después, pide una nueva invitación.
  password_changed:
    subject: Tu contraseña ha cambiado
    text: La contraseña de tu cuenta de {product} cambió el {time}.
    advice: Si no has sido tú, restablece ahora la contraseña y avisa al equipo de {product}.
  login_changed:
    subject: Tu nombre de usuario ha cambiado
    text: Desde el {time}, tu cuenta de {product} tiene un nuevo nombre de usuario.
    advice: Si no has sido tú, restablece ahora la contraseña y avisa al equipo de {product}.
  email_changed:
    subject: Tu correo electrónico ha cambiado
    text: Desde el {time}, tu cuenta de {product} ya no usa esta dirección.
    button: Deshacer el cambio
    about_link: Úsalo si no hiciste el cambio o si escribiste mal la nueva dirección. El enlace sirve una vez y es válido durante {lifetime}.
    advice: Si no la has cambiado tú, avisa de inmediato al equipo de {product}.
  provider_linked:
    subject: Se ha añadido una forma de iniciar sesión
    text: El {time} se vinculó una cuenta de un proveedor a tu cuenta de {product}.
    advice: Si no has sido tú, inicia sesión, desvincúlala y cambia tu contraseña. Cambiar solo la contraseña no basta.
  account_deleted:
    subject: Tu cuenta se ha eliminado
    text: Tu cuenta de {product} se eliminó el {time}, con todos sus datos.
    advice: Si no has sido tú, avisa cuanto antes al equipo de {product}.
  sign_in_code:
    subject: Tu código de acceso
    text: 'Introduce este código para entrar en {product}:'
    advice: Sirve una vez, durante {lifetime}. No se lo digas a nadie. Si no lo has pedido tú, ignora este correo.
  factors_changed:
    text: 'Esto ocurrió en tu cuenta de {product} el {time}:'
    advice: Si no has sido tú, cambia la contraseña, revisa tus llaves de acceso y avisa a los responsables de {product}.
    totp_on: Se ha configurado una aplicación de autenticación como segundo factor
    totp_off: Se ha desactivado tu aplicación de autenticación como segundo factor
    recovery_codes_made: Se han creado nuevos códigos de recuperación
    recovery_codes_lost: Tus códigos de recuperación dejaron de valer al restaurar el servicio desde una copia de seguridad, así que crea otros nuevos
    recovery_code_used: Se ha usado un código de recuperación
    wrong_codes: Alguien ha superado el primer paso de tu acceso y ha introducido muchos códigos incorrectos
    passkey_added: Se ha añadido una llave de acceso
    passkey_removed: Se ha quitado una llave de acceso
    password_removed: Se ha quitado tu contraseña
    removed_by_operator: Un administrador ha quitado tus segundos factores y llaves de acceso
