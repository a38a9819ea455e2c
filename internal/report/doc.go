// Package report presents a run to people and to programs: progress while it
// lasts, then a summary, JSON, the bills as CSV and as a workbook,
// a trace, and web pages for the organiser, for all members and for each member.
// It presents comparisons and sweeps likewise.
//
// Names and messages come from users and peers, so every format keeps them as
// text: they cannot steer a terminal, add markup to the page or become a
// formula in a spreadsheet. docs/results.md describes the formats.
//
// This package decides what goes to which stream or file. Package account has the sentences and the
// tables for people, tabular the model of a table and its formats, page the web pages, chart their
// charts, and display the writing of numbers and names.
package report
