package solfile

// layOut breaks compact JSON into lines, for people and for diff: one for each field of the outer objects, and one
// for each record in their lists.
func layOut(compact []byte) []byte {
	const (
		deepest     = 3       // the file, its answer, a list
		longestLine = 1 << 20 // a list of millions of numbers would pass the readers' limit
	)
	out := make([]byte, 0, len(compact)+len(compact)/8)
	var broken []bool // for each open bracket, whether its items get a line each
	lineStart := 0
	newLine := func() {
		if len(broken) == 0 || broken[len(broken)-1] || len(out)-lineStart > longestLine {
			lineStart = len(out)
			out = append(append(out, '\n'), "      "[:2*min(len(broken), deepest)]...)
		}
	}
	for i := 0; i < len(compact); i++ {
		switch c := compact[i]; c {
		case '"':
			start := i
			for i++; compact[i] != '"'; i++ {
				if compact[i] == '\\' {
					i++
				}
			}
			out = append(out, compact[start:i+1]...)
		case '{', '[':
			first := compact[i+1]
			broken = append(broken, len(broken) < deepest && (first == '{' || first == '[' || c == '{' && first != '}'))
			out = append(out, c)
			newLine()
		case '}', ']':
			wasBroken := broken[len(broken)-1]
			if broken = broken[:len(broken)-1]; wasBroken {
				newLine()
			}
			out = append(out, c)
		case ',':
			out = append(out, c)
			newLine()
		case ':':
			if out = append(out, c); broken[len(broken)-1] {
				out = append(out, ' ')
			}
		default:
			out = append(out, c)
		}
	}
	return append(out, '\n')
}
