export interface Linked<Item> {
  previous: Item | undefined;
  next: Item | undefined;
}

/**
 * A list threaded through its items, each of which is in one list at a time. A Set with this much turnover
 * keeps its discarded tables, and the requests in them, alive until a full garbage collection.
 */
export class LinkedList<Item extends Linked<Item>> {
  first: Item | undefined;
  private last: Item | undefined;

  append(item: Item): void {
    item.previous = this.last;
    if (this.last) this.last.next = item;
    else this.first = item;
    this.last = item;
  }

  remove(item: Item): void {
    if (item.previous) item.previous.next = item.next;
    else this.first = item.next;
    if (item.next) item.next.previous = item.previous;
    else this.last = item.previous;
    item.previous = item.next = undefined;
  }

  toArray(): Item[] {
    const items: Item[] = [];
    for (let item = this.first; item; item = item.next) items.push(item);
    return items;
  }
}
