import { Component, computed, inject, input, signal } from '@angular/core';
import {
  AbstractControl,
  NonNullableFormBuilder,
  ReactiveFormsModule,
  Validators,
} from '@angular/forms';
import { Router } from '@angular/router';
import { RoomService } from '../rooms/room.service';
import { BookingService } from './booking.service';

function endsAfterStart({ value }: AbstractControl) {
  return value.to > value.from ? null : { backwards: true };
}

@Component({
  selector: 'app-booking-form',
  imports: [ReactiveFormsModule],
  templateUrl: './booking-form.html',
})
export class BookingForm {
  private readonly bookingService = inject(BookingService);
  private readonly roomService = inject(RoomService);
  private readonly router = inject(Router);

  readonly roomId = input.required<string>();
  protected readonly room = computed(() => this.roomService.find(this.roomId()));
  protected readonly clash = signal('');
  protected readonly form = inject(NonNullableFormBuilder).group(
    { topic: ['', [Validators.required, Validators.minLength(3)]], from: [10], to: [12] },
    { validators: endsAfterStart },
  );

  protected async submit(): Promise<void> {
    this.form.markAllAsTouched();
    if (this.form.invalid) return;
    const booking = { ...this.form.getRawValue(), roomId: this.roomId() };
    this.clash.set(this.bookingService.clashWith(booking)?.topic ?? '');
    if (this.clash()) return;
    this.bookingService.add(booking);
    await this.router.navigate(['/schedule']);
  }
}
