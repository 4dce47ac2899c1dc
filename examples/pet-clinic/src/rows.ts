export interface Vet {
  id: string;
  name: string;
}

export interface Visit {
  /** The owner's UUID, which stays when their login changes. */
  user: string;
  id: string;
  pet: string;
  vet: string;
  /** Such as 2027-03-01. */
  day: string;
}
