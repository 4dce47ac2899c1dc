/** It opens the console and the admin API. */
export const ADMIN_ROLE = 'burrow:admin';
