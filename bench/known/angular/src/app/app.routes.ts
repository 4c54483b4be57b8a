import { Routes } from '@angular/router';
import { BookingForm } from './bookings/booking-form';
import { RoomList } from './rooms/room-list';

export const routes: Routes = [
  { path: '', component: RoomList },
  { path: 'book/:roomId', component: BookingForm },
  {
    path: 'schedule',
    loadComponent: () => import('./bookings/schedule').then(({ Schedule }) => Schedule),
  },
];
