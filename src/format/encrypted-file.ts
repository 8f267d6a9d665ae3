// What `licsign encrypt` writes: XML Encryption 1.1 with AES-256-GCM and a PBKDF2 key.

export const XMLENC = 'http://www.w3.org/2001/04/xmlenc#';
export const XMLENC11 = 'http://www.w3.org/2009/xmlenc11#';
export const AES_256_GCM = 'http://www.w3.org/2009/xmlenc11#aes256-gcm';
export const PBKDF2 = 'http://www.w3.org/2009/xmlenc11#pbkdf2';
export const HMAC_SHA256 = 'http://www.w3.org/2001/04/xmldsig-more#hmac-sha256';
export const IV_BYTES = 12;
export const MAX_ENCRYPTED_BYTES = 67_108_864;
