import { Injectable, signal } from '@angular/core';

export interface Booking {
  roomId: string;
  topic: string;
  from: number;
  to: number;
}

@Injectable({ providedIn: 'root' })
export class BookingService {
  readonly bookings = signal<Booking[]>([{ roomId: 'attic', topic: 'Planning', from: 9, to: 11 }]);

  clashWith({ roomId, from, to }: Booking): Booking | undefined {
    return this.bookings().find(
      (other) => other.roomId === roomId && other.from < to && from < other.to,
    );
  }

  add(booking: Booking): void {
    this.bookings.update((bookings) => [...bookings, booking]);
  }

  cancel(booking: Booking): void {
    this.bookings.update((bookings) => bookings.filter((other) => other !== booking));
  }
}
