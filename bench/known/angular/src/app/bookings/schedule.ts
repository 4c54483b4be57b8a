import { Component, computed, inject } from '@angular/core';
import { BookingService } from './booking.service';
import { HourPipe } from './hour.pipe';

@Component({
  selector: 'app-schedule',
  imports: [HourPipe],
  template: `
    <h2>Today</h2>
    @for (booking of inOrder(); track booking) {
      <p>
        {{ booking.from | hour }} to {{ booking.to | hour }}: {{ booking.topic }}
        <button (click)="bookingService.cancel(booking)">Cancel</button>
      </p>
    } @empty {
      <p>Every room is free.</p>
    }
  `,
})
export class Schedule {
  protected readonly bookingService = inject(BookingService);
  protected readonly inOrder = computed(() =>
    [...this.bookingService.bookings()].sort((first, second) => first.from - second.from),
  );
}
