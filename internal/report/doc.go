// Package report presents a run to people and to programs: progress while it
// lasts, then a summary, JSON, the bills as CSV and as a workbook,
// a trace and a web page. It presents comparisons and sweeps likewise.
//
// Names and messages come from users and peers, so every form keeps them as
// text: they cannot steer a terminal, add markup to the page or become a
// formula in a spreadsheet. docs/results.md describes the formats.
package report
