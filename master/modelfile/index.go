package modelfile

import "hash/maphash"

// An index numbers names in the order in which they are added. Looking names up is most of the work of reading a
// model; this table is twice as fast as a map, as it grows without hashing anything again.
type index struct {
	names []string
	slots []slot // open addressing, at most half full
	seed  maphash.Seed
}

type slot struct {
	hash uint32
	next int32 // the name's number plus 1, or 0 in an empty slot
}

// find returns the number of a name, or -1.
func (x *index) find(name string) int32 {
	if len(x.slots) == 0 {
		return -1
	}
	s, _ := x.probe(name)
	return s.next - 1
}

// add returns the number of a name, after adding it if it is new.
func (x *index) add(name string) (at int32, isNew bool) {
	if 2*len(x.names) >= len(x.slots) {
		x.grow()
	}
	s, hash := x.probe(name)
	if isNew = s.next == 0; isNew {
		x.names = append(x.names, name)
		*s = slot{hash, int32(len(x.names))}
	}
	return s.next - 1, isNew
}

// probe returns the slot that holds the name, or else the empty one where it belongs.
func (x *index) probe(name string) (*slot, uint32) {
	hash, mask := uint32(maphash.String(x.seed, name)), uint32(len(x.slots)-1)
	for i := hash & mask; ; i = (i + 1) & mask {
		if s := &x.slots[i]; s.next == 0 || s.hash == hash && x.names[s.next-1] == name {
			return s, hash
		}
	}
}

func (x *index) grow() {
	old := x.slots
	if old == nil {
		x.seed = maphash.MakeSeed()
	}
	x.slots = make([]slot, max(256, 4*len(old)))
	x.names = append(make([]string, 0, len(x.slots)/2), x.names...)
	mask := uint32(len(x.slots) - 1)
	for _, s := range old {
		if s.next != 0 {
			i := s.hash & mask
			for x.slots[i].next != 0 {
				i = (i + 1) & mask
			}
			x.slots[i] = s
		}
	}
}
