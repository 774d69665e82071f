// The made-up chain, written as downloads and spreadsheets lay one out.

import {
  DATE,
  EXPIRIES,
  lines,
  listOf,
  OPTIONS,
  PAIRS,
  PLAIN,
  PLAIN_HEADER,
  pairsOf,
  plainRow,
  SPOT,
  spelt,
} from "./chain-files.js";

export const ofExpiry = (expiry) => PAIRS.filter(([call]) => call.expiry === expiry);
export const ofRight = (wanted) => OPTIONS.filter(({ right }) => right === wanted);
const epoch = (date, time = "00:00") => Date.parse(`${date}T${time}:00Z`);
const monthLetter = (o) => String.fromCharCode(64 + Number(o.expiry.slice(5, 7)) + (o.right === "put" ? 12 : 0));
const oldSymbol = (o) =>
  `${spelt(o.expiry, "YY MMM")} ${o.strike}.00 (XYZ${spelt(o.expiry, "YYDD")}${monthLetter(o)}${o.strike}-E)`;
const comma = (number) => String(number).replace(".", ",");

export const WITH_SPOT = {
  "the underlying's market just above the header": pairsOf(
    [
      `^XYZ (XYZ Index),${SPOT}.00,-28.1`,
      "May 03 2024 @ 20:49 ET,Bid,1249,Ask,1251.35,Size,1x1,Vol,",
      "Expiration Date,Calls,Last Sale,Net,Bid,Ask,Vol,IV,Strike,Puts,Last Sale,Net,Bid,Ask,Vol,IV",
    ],
    (c, p) => [c.expiry, c.occ, 0, 0, c.bid, c.ask, 3, c.vol, c.strike, p.occ, 0, 0, p.bid, p.ask, 4, p.vol].join(),
  ),
  "an effective date, and a later trade": listOf(
    "Effective Date,Expiry Date,Last Day Traded,Option Type,Strike,Bid,Ask,Price of Underlying",
    (o) => `${DATE},${o.expiry},2024-05-04,${o.right},${o.strike},${o.bid},${o.ask},${SPOT}`,
  ),
  "last days of trading for expiries": listOf(
    "valuation_date,last_tradedate,strike,call_put,bid,ask,stock_price_close",
    (o) => `${plainRow(o)},${SPOT}`,
  ),
  "distances from the spot": listOf(
    `${PLAIN_HEADER},% From Last`,
    (o) => `${plainRow(o)},${(100 * (o.strike - SPOT)) / SPOT}%`,
  ),
  "two snapshots in a row": listOf(
    "underlying_symbol,quote_date,root,expiration,strike,option_type,close,bid_size_1545,bid_1545,ask_1545,active_underlying_price_1545,bid_eod,ask_eod",
    (o) => `^XYZ,${DATE},XYZ,${o.expiry},${o.strike}.000,${o.right[0]},0.00,15,${o.bid},${o.ask},${SPOT},1,2`,
  ),
  "bracketed prefixes": pairsOf(
    "[QUOTE_UNIXTIME], [QUOTE_DATE], [UNDERLYING_LAST], [EXPIRE_DATE], [DTE], [C_SIZE], [C_BID], [C_ASK], [STRIKE], [P_BID], [P_ASK]",
    (c, p) =>
      `${epoch(DATE, "20:00") / 1000}, ${DATE}, ${SPOT}, ${c.expiry}, ${c.days}, 1 x 2, ${c.bid}, ${c.ask}, ${c.strike}, ${p.bid}, ${p.ask}`,
  ),
  "camel-case prefixes": pairsOf(
    "ticker,cOpra,pOpra,stkPx,expirDate,yte,strike,cVolu,cBidPx,cAskPx,pBidPx,pAskPx,iRate,divRate,trade_date",
    (c, p) =>
      `XYZ,${c.occ},${p.occ},${SPOT},${spelt(c.expiry, "MM/DD/YYYY")},${c.maturity.toFixed(5)},${c.strike},3,${c.bid},${c.ask},${p.bid},${p.ask},0.02,0,5/3/2024`,
  ),
  "codes that differ for each contract": listOf(
    "UnderlyingSymbol,UnderlyingPrice,OptionRoot,Type,Expiration,DataDate,Strike,Bid,Ask",
    (o, index) =>
      `XYZ,${SPOT},Q${index.toString(26)}X,${o.right},${spelt(o.expiry, "DD/MM/YYYY")},03/05/2024,${o.strike},${o.bid},${o.ask}`,
  ),
  "flattened JSON": listOf(
    "details.contract_type,details.expiration_date,details.strike_price,details.ticker,last_quote.ask,last_quote.bid,last_quote.last_updated,underlying_asset.price,underlying_asset.ticker",
    (o) => `${o.right},${o.expiry},${o.strike},O:${o.occ},${o.ask},${o.bid},${epoch(DATE, "19:59")}000000,${SPOT},XYZ`,
  ),
  "a ticker line and old symbols": pairsOf(
    [
      `XYZ (XYZ 500 INDEX),${SPOT}.00,+7.24,`,
      "May 03 2024 @ 14:03 ET,",
      "Calls,Last Sale,Bid,Ask,Vol,Puts,Last Sale,Bid,Ask,Vol,",
    ],
    (c, p) => `${oldSymbol(c)},0.0,${c.bid},${c.ask},12,${oldSymbol(p)},0.0,${p.bid},${p.ask},3,`,
  ),
  "labelled titles and repeated names": pairsOf(
    [
      "",
      `XYZ 500 Index,Last: ${SPOT},Change: -1.5`,
      '"Date: May 3, 2024, 8:47 PM EDT",Bid: 1249',
      "Expiration Date,Calls,Bid,Ask,Strike,Puts,Bid,Ask",
    ],
    (c, p) => `Fri ${spelt(c.expiry, "MMM DD YYYY")},${c.occ},${c.bid},${c.ask},${c.strike},${p.occ},${p.bid},${p.ask}`,
  ),
  "a header for each expiry": lines(
    [
      "Stock quote and option quote for XYZ on 5/3/24 10:02:20",
      "",
      "UNDERLYING",
      "LAST,LX,BID,ASK",
      `${SPOT},Q,1249,1251`,
    ],
    EXPIRIES.flatMap(({ expiry, days }) => [
      "",
      `${spelt(expiry, "DD MMM YY")}  (${days})  100`,
      ",,Volume,BID,BX,ASK,AX,Exp,Strike,BID,BX,ASK,AX,Volume,,",
      ...ofExpiry(expiry).map(
        ([c, p]) =>
          `,,<empty>,${c.bid},C,${c.ask},P,${spelt(expiry, "DD MMM YY")},${c.strike},${p.bid},C,${p.ask},Z,4,,`,
      ),
    ]),
  ),
  "German, with semicolons and decimal commas": listOf(
    [`Spot;1.250,00`, "Datum;Verfall;Basispreis;Typ;Geld;Brief"],
    (o) =>
      `03.05.2024;${spelt(o.expiry, "DD.MM.YYYY")};1.${o.strike - 1000};${o.letter};${comma(o.bid)};${comma(o.ask)}`,
  ),
  "a price that is the same in every row": listOf(`${PLAIN_HEADER},price`, (o) => `${plainRow(o)},${SPOT}`),
  "moneyness beside the strike": listOf(
    `${PLAIN_HEADER},Moneyness`,
    (o) => `${plainRow(o)},${((o.right === "call" ? 100 : -100) * (SPOT - o.strike)) / SPOT}%`,
  ),
};

export const WITHOUT_SPOT = {
  "rights as 1 and 2": listOf(PLAIN_HEADER, (o) => plainRow({ ...o, right: o.right === "put" ? 1 : 2 })),
  "prices under the spot's name": listOf(`${PLAIN_HEADER},Spot`, (o) => `${plainRow(o)},${o.mid}`),
  "a time zone that shows the month is first": `${listOf("expiry,strike,type,bid,ask", (o) => plainRow(o).slice(11))}as of 05-03-2024 11:38pm CDT\n`,
  plain: PLAIN,
  "spaces between cells": PLAIN.replaceAll(",", "   "),
  "strikes times 1000": listOf(
    "date,exdate,cp_flag,strike_price,best_bid,best_offer",
    (o) => `20240503,${spelt(o.expiry, "YYYYMMDD")},${o.letter},${o.strike}000,${o.bid},${o.ask}`,
  ),
  "last trades of many days": listOf(
    "contractSymbol,lastTradeDate,strike,lastPrice,bid,ask",
    (o, index) => `${o.occ},2024-05-0${1 + (index % 3)} 15:10:00+00:00,${o.strike},${index + 1},${o.bid},${o.ask}`,
  ),
  "last trades named as dates": listOf(
    "symbol,type,bid,ask,underlying,strike,trade_date,expiration_date,option_type",
    (o, index) =>
      `${o.occ},option,${o.bid},${o.ask},XYZ,${o.strike},${epoch(`2024-05-0${1 + (index % 3)}`, "15:00")},${o.expiry},${o.right}`,
  ),
  "levels of a book": listOf(
    "ts_event,side,bid_px_00,ask_px_00,bid_sz_00,bid_px_01,ask_px_01,symbol",
    (o) => `${DATE}T19:59:00.000000000Z,N,${o.bid},${o.ask},5,0.5,999,${o.occ.replace("XYZ", "XYZ   ")}`,
  ),
  "puts on the left, unnamed": pairsOf(
    "Date,Expiry,Bid,Ask,Strike,Bid.1,Ask.1",
    (c, p) => `${DATE},${c.expiry},${p.bid},${p.ask},${c.strike},${c.bid},${c.ask}`,
  ),
  "a type on each side": pairsOf(
    "Date,Expiry,Type,Bid,Ask,Strike,Type,Bid,Ask",
    (c, p) => `${DATE},${c.expiry},Call,${c.bid},${c.ask},"1,${c.strike - 1000}.00",Put,${p.bid},${p.ask}`,
  ),
  "two header rows": pairsOf(
    ["Date,Expiry,Strike,Call,,Put,", ",,,Bid,Ask,Bid,Ask"],
    (c, p) => `${DATE},${c.expiry},${c.strike},${c.bid},${c.ask},${p.bid},${p.ask}`,
  ),
  "rights under the names": pairsOf(
    [",,,bid,bid,ask,ask", "date,expiry,strike,C,P,C,P"],
    (c, p) => `${DATE},${c.expiry},${c.strike},${c.bid},${p.bid},${c.ask},${p.ask}`,
  ),
  "suffixes and tabs": pairsOf(
    "AS OF\tMATURITY\tBID (PUTS)\tASK (PUTS)\tSTRIKE ($)\tBID (CALLS)\tASK (CALLS)",
    (c, p) => `45415\t${45415 + c.days}\t$${p.bid}\t$${p.ask}\t${c.strike}\t$${c.bid}\t$${c.ask}`,
  ),
  "expiries as titles, with no year in the rows": lines(
    [`As of ${DATE}`, "Exp. Date,Bid,Ask,Strike,Bid,Ask"],
    EXPIRIES.flatMap(({ expiry }) => [
      `"${spelt(expiry, "MMM DD, YYYY")}",,,,,`,
      ...ofExpiry(expiry).map(([c, p]) => `${spelt(expiry, "MMM DD")},${c.bid},${c.ask},${c.strike},${p.bid},${p.ask}`),
    ]),
  ),
  "tickers under titles that count the days": lines(
    ["Calls,,,,Puts,,,", "Strike,Ticker,Bid,Ask,Strike,Ticker,Bid,Ask"],
    EXPIRIES.flatMap(({ expiry, days }) => [
      `${spelt(expiry, "DD-MMM-YY")} (${days}d); CSize 100; R 4.26,,,,,,,`,
      ...ofExpiry(expiry).map((pair) =>
        pair.map((o) => `${o.strike},XYZ ${spelt(expiry, "MM/DD/YY")} ${o.letter}${o.strike},${o.bid},${o.ask}`).join(),
      ),
    ]),
  ),
  "calls, then puts in other columns": lines(
    ["Calls", "date,expiry,strike,bid,ask"],
    ofRight("call").map((o) => `${DATE},${o.expiry},${o.strike},${o.bid},${o.ask}`),
    ["Puts", "ask,bid,strike,expiry,date"],
    ofRight("put").map((o) => `${o.ask},${o.bid},${o.strike},${o.expiry},${DATE}`),
  ),
  "merged cells for the expiry": listOf(PLAIN_HEADER, (o, index) =>
    plainRow({ ...o, expiry: o.expiry === OPTIONS[index - 1]?.expiry ? "" : o.expiry }),
  ),
  "contract months": listOf(PLAIN_HEADER.replace("expiry", "Contract Month"), (o) =>
    plainRow({ ...o, expiry: spelt(o.expiry, "MMM YY") }),
  ),
  "days to expiry beside the expiry": listOf(
    "expiry,dte,strike,is_call,bid,ask",
    (o) => `${o.expiry},${o.days},${o.strike},${o.right === "call"},${o.bid},${o.ask}`,
  ),
  "a footer": `${listOf("expiry,strike,type,bid,ask,DTE", (o) => `${plainRow(o).slice(11)},${o.days + 1}`)}"Downloaded as of 05-03-2024 11:38pm CDT"`,
  "totals and comments": `# made up\n${PLAIN}Total,,52500,,10,20\nSource: nobody`,
};
