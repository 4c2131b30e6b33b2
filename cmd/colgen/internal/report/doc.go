// Package report writes answers for people and for spreadsheets: the headline, aligned tables, numbers and CSV.
// Users' names may be passed to it as they are, and stay text.
package report
