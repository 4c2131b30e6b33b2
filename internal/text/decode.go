package text

import (
	"bytes"
	"encoding/binary"
	"errors"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

var errNotText = errors.New("this is not a text file")

// decode turns the bytes of a file into the form of File.Text. It may overwrite data.
func (f *File) decode(data []byte) ([]byte, error) {
	if what := binaryFormat(data); what != "" {
		return nil, f.Errorf(0, "this looks like %s", what)
	}
	if wide, unit := wideEncoding(data); wide != nil {
		if len(data)%unit != 0 {
			return nil, f.Errorf(0, "the UTF-%d text is cut short in the middle of a character", 8*unit)
		}
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return nil, f.Errorf(0, "%w", err)
		}
	}
	data = bytes.TrimRight(data, "\x1a") // the end-of-file mark of DOS
	data = unifyLineEnds(data)
	if at := bytes.IndexByte(data, 0); at >= 0 {
		return nil, f.Errorf(1+bytes.Count(data[:at], []byte("\n")), "%w: it has a zero byte", errNotText)
	}
	if isASCII(data) {
		return data, nil
	}
	data = bytes.ReplaceAll(data, []byte("\ufeff"), nil) // files that were joined have marks in the middle
	if !utf8.Valid(data) {
		var err error
		if data, err = f.fromCodePage(data); err != nil {
			return nil, err
		}
	}
	data = bytes.ReplaceAll(data, []byte("\u00a0"), []byte(" ")) // as pasted from a web page
	return norm.NFC.Bytes(data), nil
}

// binaryFormat names the formats that people mistake for text, with what to do about each.
func binaryFormat(data []byte) string {
	const saveInExcel = `save the sheet as CSV: File, Save As, "CSV UTF-8"`
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) { // a zip archive has the names of its members in plain text
		switch {
		case bytes.Contains(data, []byte("xl/workbook.")):
			return "an Excel workbook (.xlsx), a spreadsheet that colgen does not open; " + saveInExcel
		case bytes.Contains(data, []byte("opendocument.spreadsheet")):
			return `an OpenDocument spreadsheet (.ods); save the sheet as CSV: File, Save As, "Text CSV"`
		}
		return "a spreadsheet or a zip archive; save the sheet as CSV, or unpack the archive"
	}
	for _, format := range [...]struct{ magic, what string }{
		{"\xd0\xcf\x11\xe0", "an Excel workbook (.xls), or one with a password; " + saveInExcel},
		{"\xfd7zXZ\x00", "an xz archive; unpack it first"},
		{"\x28\xb5\x2f\xfd", "a zstd archive; unpack it first"},
		{"7z\xbc\xaf", "a 7-Zip archive; unpack it first"},
		{"BZh91AY", "a bzip2 archive; unpack it first"},
		{"%PDF-", "a PDF document, not a text file"},
		{"\x89PNG", "a PNG picture, not a text file"},
		{"colgen checkpoint\n\x00", "a checkpoint, which belongs after --checkpoint"},
		{"{\\rtf", "a rich-text document; save it as plain text"},
	} {
		if bytes.HasPrefix(data, []byte(format.magic)) {
			return format.what
		}
	}
	return ""
}

// wideEncoding recognises UTF-16 and UTF-32 by their marks, and unmarked UTF-16 by where its zero bytes are.
// It also returns the bytes in one code unit.
func wideEncoding(data []byte) (encoding.Encoding, int) {
	head := string(data[:min(len(data), 4)])
	switch {
	case head == "\xff\xfe\x00\x00", head == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), 4
	case len(head) >= 2 && (head[:2] == "\xff\xfe" || head[:2] == "\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), 2
	}
	var zeros [2]int
	sample := data[:min(len(data), 512)]
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(sample)/4 && zeros[0] < zeros[1]/8+1:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), 2
	case zeros[0] > len(sample)/4 && zeros[1] < zeros[0]/8+1:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), 2
	}
	return nil, 1
}

// unifyLineEnds replaces "\r\n", "\r" and the "\r\r\n" of a twice converted file by "\n", in place.
func unifyLineEnds(data []byte) []byte {
	at := bytes.IndexByte(data, '\r')
	if at < 0 {
		return data
	}
	out, rest := data[:0], data
	for ; at >= 0; at = bytes.IndexByte(rest, '\r') {
		end := at + 1
		if bytes.HasPrefix(rest[end:], []byte("\n")) {
			end++
		} else if bytes.HasPrefix(rest[end:], []byte("\r\n")) {
			end += 2
		}
		out = append(append(out, rest[:at]...), '\n')
		rest = rest[end:]
	}
	return append(out, rest...)
}

func isASCII(data []byte) bool {
	var bits uint64
	for ; len(data) >= 32; data = data[32:] {
		bits |= binary.LittleEndian.Uint64(data) | binary.LittleEndian.Uint64(data[8:]) |
			binary.LittleEndian.Uint64(data[16:]) | binary.LittleEndian.Uint64(data[24:])
	}
	for _, b := range data {
		bits |= uint64(b)
	}
	return bits&0x8080808080808080 == 0
}

// fromCodePage reads the lines that are not UTF-8 as Windows-1252. Western words have few accents in a row, so a long
// run of them means another code page, and nothing in the file says which. That does not matter in a comment.
func (f *File) fromCodePage(data []byte) ([]byte, error) {
	const longestRun = 3
	out := make([]byte, 0, len(data)+len(data)/8)
	number, warned := 0, false
	for line := range bytes.Lines(data) {
		number++
		if utf8.Valid(line) {
			out = append(out, line...)
			continue
		}
		start := len(out)
		run, comment := 0, bytes.IndexByte([]byte(`*\#~`), line[0]) >= 0 || bytes.HasPrefix(line, []byte("COMMENT"))
		for _, b := range line {
			if run++; b < utf8.RuneSelf || b == 0xa0 {
				run = 0
			}
			r := charmap.Windows1252.DecodeByte(b)
			if !comment && (run > longestRun || r == utf8.RuneError) {
				return nil, f.Errorf(number, "the encoding is neither Unicode nor Western European; save the file as UTF-8")
			}
			out = utf8.AppendRune(out, r)
		}
		if !comment && !warned {
			warned = true
			f.Warnf(number, "the text is not Unicode, and is read as Windows-1252: %s; if that looks wrong, save the file as UTF-8",
				Quote(trimBlanks(string(out[start:]))))
		}
	}
	return out, nil
}
