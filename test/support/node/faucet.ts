import { DIGEST } from './ledger.ts';

const COINS = Array.from({ length: 5 }, () => 200_000_000_000);

/** `POST /v2/gas`, as sui-faucet answers it. A limit comes from the proxy in front of a public one. */
export function answerFaucet(ledger, faucet, { FixedAmountRequest: { recipient } }) {
  faucet.requests.push(recipient);
  switch (faucet.mode) {
    case 'limited':
      return { status: 429, body: 'Too Many Requests! Wait for 60s' };
    case 'overloaded':
      return { status: 503, body: 'service is overloaded, please try again later' };
    case 'refusing':
      return { status: 500, body: { status: { Failure: { Internal: 'The faucet has run dry' } }, coins_sent: null } };
    default: {
      const send = (amount) => ({ amount, id: ledger.addCoin(recipient, amount), transferTxDigest: DIGEST });
      return { status: 200, body: { status: 'Success', coins_sent: COINS.map(send) } };
    }
  }
}
