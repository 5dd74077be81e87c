package library

import (
	"reflect"

	"github.com/absvet/absvet/internal/concrete/exec"
)

// A reflect.MapIter starts with the Value of its map. The next cell is nil until it
// has begun, and then points to the number of a current entry and to all entries as they were.
const (
	iteratorState   = 3
	iteratorEntries = 2 // in the state, after the position and the length
)

func (l *Library) addMapsAndChannels() {
	l.valueMethods(map[string]func(reflection, reflected){
		"MapIndex": func(r reflection, v reflected) {
			r.must(v, reflect.Map)
			key := r.valueArg(1)
			v.flags, key.flags = v.flags|key.flags&^flagAddressable, key.flags&flagAddressable // any key will do, but it taints the result
			if value, ok := r.Lookup(v.load(), r.assigned(key, v.t.Key, r.Func.Name)); ok {
				r.giveValue(v.derived(v.t.Elem, value))
			}
		},
		"MapKeys": func(r reflection, v reflected) {
			r.must(v, reflect.Map)
			var keys []exec.Value
			for key := range r.Entries(v.load()) {
				keys = append(keys, r.seal(v.derived(v.t.Key, key)))
			}
			r.Return(r.NewSlice(r.valueType(), keys...))
		},
		"SetMapIndex": reflection.setMapIndex,
		"MapRange": func(r reflection, v reflected) {
			r.must(v, reflect.Map)
			r.Return(newStructure(r.Machine, r.Func.Sig.Out[0].Elem).set("m", r.Args[0]).p)
		},
		"SetIterKey":   func(r reflection, v reflected) { r.setFromIterator(v, 0) },
		"SetIterValue": func(r reflection, v reflected) { r.setFromIterator(v, 1) },
		"Send":         func(r reflection, v reflected) { r.Select(true, r.sending(v, r.valueArg(1))) },
		"TrySend": func(r reflection, v reflected) {
			chosen, _, _ := r.Select(false, r.sending(v, r.valueArg(1)))
			r.giveBool(chosen == 0)
		},
		"Recv":    func(r reflection, v reflected) { r.receive(v, true) },
		"TryRecv": func(r reflection, v reflected) { r.receive(v, false) },
		"Close": func(r reflection, v reflected) {
			r.Close(r.channel(v, reflect.SendDir, "reflect: close of receive-only channel"))
		},
	})
	makeMap := func(r reflection) {
		t := r.typeArg(0)
		if t.Kind != reflect.Map {
			r.PanicText("reflect.MakeMapWithSize of non-map type")
		}
		r.giveValue(r.plain(t, r.MakeMap(t)))
	}
	l.reflectFuncs(map[string]func(reflection){
		"MakeMap":         makeMap,
		"MakeMapWithSize": makeMap,
		"MapIter.Next":    reflection.nextEntry,
		"MapIter.Key":     func(r reflection) { r.giveValue(r.current(r.Args[0], 0)) },
		"MapIter.Value":   func(r reflection) { r.giveValue(r.current(r.Args[0], 1)) },
		"MapIter.Reset": func(r reflection) {
			if v := r.valueArg(1); v.t != nil {
				r.must(v, reflect.Map)
			}
			r.Set(receiverStructure(r.Call).set("m", r.Args[1]).p.At(iteratorState), exec.Value{})
		},
		"MakeChan": func(r reflection) {
			t := r.typeArg(0)
			if t.Kind != reflect.Chan || direction(t) != reflect.BothDir {
				r.PanicText("reflect.MakeChan of a type that is not a bidirectional channel")
			}
			r.within("reflect.MakeChan: negative buffer size", r.Args[1])
			r.giveValue(r.plain(t, r.MakeChan(r.Args[1].N)))
		},
		"Select": reflection.selectCase,
	})
}

func (r reflection) setMapIndex(v reflected) {
	r.mustBeExported(v, reflect.Map)
	key, value := r.assigned(r.valueArg(1), v.t.Key, r.Func.Name), r.valueArg(2)
	if value.t == nil {
		r.Delete(v.load(), key)
		return
	}
	elem := r.assigned(value, v.t.Elem, r.Func.Name)
	if r.Test(v.isNil(), 0) {
		r.Misuse("assignment to entry in nil map")
	}
	r.Update(v.load(), key, elem)
}

func (r reflection) nextEntry() {
	iterator := receiver(r.Call)
	v, state := r.open(r.Machine, iterator), r.Get(iterator.At(iteratorState))
	if v.t == nil {
		r.PanicText("MapIter.Next called on an iterator that does not have an associated map Value")
	}
	if state.Nil() {
		cells := []exec.Value{exec.Int(-1), r.MapLen(v.load())}
		for key, value := range r.Entries(v.load()) {
			cells = append(cells, key, value)
		}
		state = r.Record(cells...)
		r.Set(iterator.At(iteratorState), state)
	}
	i, n := r.Get(state).N, r.Get(state.At(1)).N
	if i == n {
		r.PanicText("MapIter.Next called on exhausted iterator")
	}
	for i++; i < n; i++ {
		r.Spend(1)
		entry := state.At(iteratorEntries + 2*int32(i))
		key := r.Get(entry)
		if value, ok := r.Lookup(v.load(), key); ok {
			r.Set(entry.At(1), value)
			break
		} else if r.Equal(v.t.Key, key, key).N == 0 { // a NaN is never found, nor deleted
			break
		}
	}
	r.Set(state, exec.Value{N: i})
	r.giveBool(i < n)
}

// current returns the key (0) or the value (1) at which an iterator stands.
func (r reflection) current(iterator exec.Value, which int32) reflected {
	r.Dereference(iterator)
	v, state := r.open(r.Machine, iterator), r.Get(iterator.At(iteratorState))
	if state.Nil() || r.Get(state).N == r.Get(state.At(1)).N {
		r.PanicText(r.Func.Name + " called before Next or on exhausted iterator")
	}
	return v.derived([...]*exec.Type{v.t.Key, v.t.Elem}[which], r.Get(state.At(iteratorEntries+2*int32(r.Get(state).N)+which)))
}

func (r reflection) setFromIterator(v reflected, which int32) {
	r.mustBeSettable(v)
	r.Store(v.data, v.t, r.assigned(r.current(r.Args[1], which), v.t, r.Func.Name))
}

// channel returns the channel that v is, and panics with text unless it has a direction.
func (r reflection) channel(v reflected, dir reflect.ChanDir, text string) exec.Value {
	if r.mustBeExported(v, reflect.Chan); direction(v.t)&dir == 0 {
		r.PanicText(text)
	}
	return v.load()
}

func (r reflection) sending(v, x reflected) exec.Case {
	ch := r.channel(v, reflect.SendDir, "reflect: send on recv-only channel")
	return exec.Case{Chan: ch, Send: true, Value: r.assigned(x, v.t.Elem, r.Func.Name)}
}

func (r reflection) receiving(v reflected) exec.Case {
	return exec.Case{Chan: r.channel(v, reflect.RecvDir, "reflect: recv on send-only channel")}
}

func (r reflection) receive(v reflected, wait bool) {
	if chosen, x, ok := r.Select(wait, r.receiving(v)); chosen == 0 {
		r.Return(r.seal(r.plain(v.t.Elem, x)), exec.Bool(ok))
	}
}

func (r reflection) selectCase() {
	elem, fallback := r.Func.Sig.In[0].Elem, -1
	list := r.Elements(r.Args[0], elem)
	cases, received := make([]exec.Case, len(list)), make([]*exec.Type, len(list))
	for i, cells := range list {
		s := structure{r.Machine, elem, cells}
		switch dir, ch := reflect.SelectDir(s.get("Dir").N), r.open(r.Machine, s.get("Chan")); {
		case dir == reflect.SelectDefault && fallback < 0 && ch.t == nil:
			fallback = i
		case dir != reflect.SelectSend && dir != reflect.SelectRecv:
			r.PanicText("reflect.Select: invalid case")
		case ch.t == nil:
		case dir == reflect.SelectSend:
			cases[i] = r.sending(ch, r.open(r.Machine, s.get("Send")))
		default:
			cases[i], received[i] = r.receiving(ch), ch.t.Elem
		}
	}
	if chosen, x, ok := r.Select(fallback < 0, cases...); chosen >= 0 {
		r.Return(exec.Int(chosen), r.seal(r.plain(received[chosen], x)), exec.Bool(ok))
	} else {
		r.Return(exec.Int(fallback))
	}
}
