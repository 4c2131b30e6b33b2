// Package text is the layer under every reader. It takes files as people save them, and hands on plain text.
//
// [Load] undoes compression, encodings and line ends. A [Scanner] then walks lines and blank-separated fields, and a
// [Table] walks a CSV file; neither allocates, as the strings that they return are parts of the file's text.
// [File.Kind] says what a file looks like. Errors have the form "file:line: cause".
package text
