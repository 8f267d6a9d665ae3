/** A PNG of a white diamond on blue. */
export const LOGO = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAEAAAABACAMAAACdt4HsAAAAD1BMVEULXK1IhcKFrtbC1ur///88UKfZAAAAnElEQVR42u2WSwqAMAwFU9r7n1kQqf2TZFZi3n4Gqm3yRCKRXyQlyJeSII8MNw8MD+82VN5paHiXoeMdhoE3GybeaHj5nD2GhhdxGDreYRh4s2HijYYFbzIseYNhw6sNW15pOPAqw5HXGLAAH4F/RP4b+UXiV5k/Jv6c+UDhI40PVT7W+WLhq40vV77eecHgFYeXLF7zeNGMRL6SCw/wCdm+s3BQAAAAAElFTkSuQmCC',
  'base64',
);

export const VENDOR = {
  name: 'Example Software',
  support: 'help@example.com',
  logo: `data:image/png;base64,${LOGO.toString('base64')}`,
  color: '#0b5cad',
  billingUrl: 'https://example.com/billing',
};
