package client

import "lib"

func pushes(q *lib.Queue) {
	q.Finish()
	q.Push(1) // want `send on channel items, which may be closed, in q.Push`
}

func finishes(q *lib.Queue) {
	defer q.Finish() // want `close of channel items, which may already be closed, in q.Finish`
	q.Finish()
}

func cancels(q *lib.Queue) {
	defer q.Cancel()
	q.Cancel()
}

func releases(q *lib.Queue) {
	q.Hold()
	q.Release()
	q.Release() // want `Unlock of mutex mu, which may not be locked, in q.Release`
}
